// A question or a prediction. It is checked here, and needs no kernel.

import { forget, hasAnswered, isUnsaved, onChange, recall, remember } from "./answers.js";
import { defineElement, make, makeButton } from "./dom.js";
import { ChoiceEntry, NumberEntry, Table } from "./entries.js";
import { listenForKeys } from "./keys.js";
import { complaint, generalReply, isRight, ownReply } from "./marking.js";

const INSTRUCTIONS = { choices: "Tick all that apply.", cells: "Click a cell to choose it, and again to let it go." };
const UNSAVED = "This browser will not keep your answers once the page is closed.";

class Asking {
  constructor(host) {
    const question = (this.question = JSON.parse(atob(host.dataset.question)));
    this.host = host;
    this.table = question.grid && new Table(question);
    if (question.kind === "cells") this.entry = this.table;
    else this.entry = question.kind === "number" ? new NumberEntry(question) : new ChoiceEntry(question);
    this.commit = makeButton("rb-ask-commit", question.isPrediction ? "That is my guess" : "Check", () => this.answer());
    this.giveUp = makeButton("", "Show the solution", () => this.showSolution());
    this.clear = makeButton("rb-ask-quiet", "Clear", () => this.clearOne());
    this.clearAll = makeButton("rb-ask-quiet", "Clear all my answers", () => this.offerToClearAll(true));
    this.confirm = makeButton("", "Yes, clear every lesson", () => forget());
    this.cancel = makeButton("", "No, keep them", () => this.offerToClearAll(false));
    this.reply = make("div", "rb-ask-reply");
    this.reply.setAttribute("role", "status");
    this.reply.tabIndex = -1;
    this.release = make("style");

    const prompt = this.promptOf(question.prompt);
    if (question.kind in INSTRUCTIONS) prompt.append(make("i", "", ` ${INSTRUCTIONS[question.kind]}`));
    const bar = make("div", "rb-ask-bar");
    if (question.kind === "number") bar.append(this.entry.element);
    bar.append(this.commit, this.giveUp, this.clear, this.clearAll, this.confirm, this.cancel);
    const choices = question.choices.length ? this.entry.element : "";
    this.parts = [prompt, this.table?.element ?? "", choices, bar, this.reply, this.release];
    host.classList.add("tex2jax_ignore", "mathjax_ignore");
    host.classList.toggle("rb-ask-prediction", question.isPrediction);
  }

  promptOf(text) {
    const prompt = make("div", "rb-ask-prompt");
    prompt.append(make("b", "", `${this.question.label}. `), text);
    return prompt;
  }

  start() {
    this.stops = [onChange(() => this.refresh()), listenForKeys(this.host, (event) => this.onKey(event))];
    this.refresh();
  }

  // Another question's answer must not disturb what is being typed in this one.
  refresh() {
    const { question } = this;
    const isOpen = !question.after || hasAnswered(question.after);
    if (isOpen !== this.isOpen) this.host.replaceChildren(...(isOpen ? this.parts : [this.promptOf(question.opening)]));
    this.isOpen = isOpen;
    if (JSON.stringify(recall(question)) !== JSON.stringify(this.record)) this.show();
  }

  stop() {
    for (const stop of this.stops) stop();
  }

  onKey(event) {
    if (event.key !== "Enter" || !event.target.matches("input")) return this.table?.onKey(event);
    if (!this.commit.hidden) this.answer();
    return true;
  }

  answer() {
    const given = this.entry.value;
    const fault = complaint(this.question, given);
    if (fault) return this.say("wrong", fault);
    remember(this.question, { ...this.record, tries: [...this.record.tries, given] });
    if (this.commit.hidden) this.reply.focus({ preventScroll: true });
  }

  showSolution() {
    remember(this.question, { ...this.record, wasShown: true });
    this.reply.focus({ preventScroll: true });
  }

  clearOne() {
    forget(this.question);
    this.host.querySelector("input, td[tabindex]")?.focus({ preventScroll: true });
  }

  offerToClearAll(isOffered) {
    this.confirm.hidden = this.cancel.hidden = !isOffered;
    this.clearAll.hidden = isOffered;
    (isOffered ? this.cancel : this.clearAll).focus({ preventScroll: true });
  }

  show() {
    const { question } = this;
    const { tries, wasShown } = (this.record = recall(question));
    const given = tries.at(-1);
    const hasTried = tries.length > 0;
    const isCorrect = hasTried && isRight(question, given);
    const isDone = isCorrect || wasShown || (hasTried && question.isPrediction);
    this.entry.show(given, isDone);
    this.commit.hidden = isDone;
    this.giveUp.hidden = isDone || !hasTried;
    this.clear.hidden = this.clearAll.hidden = !hasTried;
    this.confirm.hidden = this.cancel.hidden = true;
    this.release.textContent = isDone ? `.rb-after-${question.version} { --rb-held: block; }` : "";

    const solution = question.solution.split(/\n\s*\n/);
    const told = `The answer: ${question.told}${/[.?!]$/.test(question.told) ? "" : "."}`;
    let praise = question.isPrediction ? "Well predicted." : "Right.";
    if (question.isPrediction && question.within > 0) praise += ` ${told}`;
    const aboutTheGuess = question.isPrediction && hasTried && ownReply(question, given);
    if (!hasTried) this.say("unanswered");
    else if (isCorrect) this.say("right", praise, ...solution);
    else if (isDone && aboutTheGuess) this.say("told", "Not this time.", aboutTheGuess, told, ...solution);
    else if (isDone) this.say("told", told, ...solution);
    else this.say("wrong", `Not yet. ${ownReply(question, given) || generalReply(question, given)}`);
    if (isUnsaved(question)) this.reply.append(make("i", "", UNSAVED));
  }

  say(state, ...paragraphs) {
    this.host.dataset.state = state;
    this.reply.replaceChildren(...paragraphs.filter(Boolean).map((text) => make("div", "", text)));
  }
}

export default (tag) => defineElement(tag, Asking);
