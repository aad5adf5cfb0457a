// Gathers a student's answers and picks into one file. docs/teaching.md gives its format.

import { everything, onChange } from "./answers.js";
import { defineElement, download, make, makeButton } from "./dom.js";
import { listenForKeys } from "./keys.js";

const LONGEST_NAME = 100;

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

class HandIn {
  constructor(host) {
    this.host = host;
    this.contents = make("span");
    const prompt = make("div", "rb-ask-prompt");
    prompt.append(make("b", "", "Hand in. "), this.contents);
    this.name = Object.assign(make("input", "rb-ask-name"), { maxLength: LONGEST_NAME, placeholder: "Your name" });
    this.name.setAttribute("aria-label", "Your name");
    const bar = make("div", "rb-ask-bar");
    bar.append(this.name, makeButton("rb-ask-commit", "Download my answers", () => this.save()));
    this.reply = make("div", "rb-ask-reply");
    this.reply.setAttribute("role", "status");
    host.classList.add("tex2jax_ignore", "mathjax_ignore");
    host.replaceChildren(prompt, bar, this.reply);
  }

  start() {
    this.stops = [onChange(() => this.refresh()), listenForKeys(this.host, (event) => this.onKey(event))];
    this.refresh();
  }

  stop() {
    for (const stop of this.stops) stop();
  }

  onKey({ target, key }) {
    if (target !== this.name || key !== "Enter") return false;
    this.save();
    return true;
  }

  refresh() {
    const { answers, rounds } = everything();
    const played = rounds.length ? ` and ${counted(rounds.length, "round")} of the game` : "";
    const held = counted(Object.keys(answers).length, "answer") + played;
    this.contents.textContent = `If your teacher collects work, this makes one small file of it. This browser holds ${held}.`;
  }

  save() {
    const [name, { answers, rounds }] = [this.name.value.trim(), everything()];
    if (!name) return this.say("Type your name first.");
    if (!Object.keys(answers).length && !rounds.length) return this.say("Answer a question first.");
    const work = { format: "robeda-nb hand-in", version: 1, name, saved: new Date().toISOString(), answers, rounds };
    const file = `answers-${name.replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").slice(0, 40)}.json`;
    download(file, JSON.stringify(work));
    this.say(`Look for ${file} in your downloads, and send it to your teacher. This page has sent nothing.`);
  }

  say(text) {
    this.reply.replaceChildren(make("div", "", text));
  }
}

export default (tag) => defineElement(tag, HandIn);
