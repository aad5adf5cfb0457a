// A player joined to a kernel.

import { Player, unpacked } from "./player.js";
import { GONE, watchKernel } from "./presence.js";
import { Requests } from "./requests.js";
import { followTheme } from "./theme.js";

const AHEAD_AFTER = 500; // milliseconds on a page, before its other cut-offs are asked for
const LONG_WAIT = 12_000;

class LiveView {
  constructor(model) {
    this.model = model;
    this.requests = new Requests((message) => model.send(message), () => this.showStatus());
    this.player = new Player({
      open: (number) => this.ask("page", { kind: "page", number }),
      change: (control, place) => this.change(control, place),
      pick: (keys) => this.ask("picks", { kind: "pick", keys }),
      edit: (key, text) => this.ask(`cell ${key}`, { kind: "edit", key, text }),
    });
  }

  ask(subject, message, isQuiet = false) {
    if (!this.isGone) this.requests.add(subject, message, isQuiet);
    else if (!isQuiet) this.player.showState(this.state); // put the control back
  }

  // A cut-off whose story was sent ahead is shown at once, and Python is told afterwards.
  change({ name, label }, place) {
    const isAhead = name === "cutoff" && this.hasAhead && !this.requests.isWaiting;
    if (isAhead) this.player.showStory(unpacked(this.ahead.pool, this.ahead.stories[place]), "end", true);
    this.ask(label, { kind: "control", name, label, place, isShown: isAhead }, isAhead);
  }

  get hasAhead() {
    return this.ahead?.family === this.state.family && this.ahead.stories.length > 0;
  }

  onState() {
    const [before, state] = [this.state, this.model.get("state")];
    if (!state?.tabs) return;
    const request = this.requests.queue[0]?.message;
    const isShown = request?.isShown && request.id === state.answered;
    this.state = state;
    this.requests.answered(state.answered);
    this.player.showState(state, (subject) => this.requests.has(subject));
    const isOvertaken = this.requests.queue.some(({ message }) => message.isShown);
    if (state.storiesSent !== before?.storiesSent && !isShown && !isOvertaken) {
      const { pool, stories } = this.model.get("story");
      this.player.showStory(unpacked(pool, stories[0]), before ? state.at : "start");
    }
    if (state.running && !this.requests.queue.length) this.ask("advance", { kind: "advance" }, true);
    if (state.family !== before?.family) this.askAheadSoon();
    this.showStatus();
  }

  askAheadSoon() {
    clearTimeout(this.aheadTimer);
    if (!this.state.controls.some(({ name }) => name === "cutoff")) return;
    this.aheadTimer = setTimeout(() => this.ask("ahead", { kind: "ahead" }, true), AHEAD_AFTER);
  }

  onAhead(ahead) {
    this.ahead = ahead;
    this.showStatus();
  }

  onPresence(isGone) {
    if (isGone === Boolean(this.isGone)) return;
    this.isGone = isGone;
    this.requests.clear();
    this.player.showState(this.state);
    this.showStatus();
  }

  showStatus() {
    const { player, requests } = this;
    player.element.toggleAttribute("data-ahead", this.hasAhead);
    const state = this.isGone ? "gone" : requests.isWaiting ? "waiting" : "ready";
    if (state === player.element.dataset.state) return;
    const words = { gone: `${GONE} Until then, only this page can be stepped through.`, waiting: "Waiting for Python…" };
    player.showStatus(state, words[state]);
    clearTimeout(this.waitTimer);
    if (state !== "waiting") return;
    const advice = "Still waiting for Python. If it has been restarted, run this cell again.";
    this.waitTimer = setTimeout(() => player.showStatus(state, advice), LONG_WAIT);
  }

  close() {
    clearTimeout(this.aheadTimer);
    clearTimeout(this.waitTimer);
    this.player.close();
  }
}

function render({ model, el }) {
  followTheme();
  const view = new LiveView(model);
  const handlers = { "change:state": () => view.onState(), "msg:custom": (ahead) => view.onAhead(ahead) };
  el.append(view.player.element);
  for (const [event, handler] of Object.entries(handlers)) model.on(event, handler);
  view.onState();
  const stopWatching = watchKernel(model, (isGone) => view.onPresence(isGone));
  return () => {
    view.close();
    stopWatching();
    for (const [event, handler] of Object.entries(handlers)) model.off(event, handler);
  };
}

export default { render };
