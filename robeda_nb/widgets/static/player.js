// A whole view: its tabs and controls, its stepper and its scene, and whether Python is there.

import { rememberRound } from "./answers.js";
import { Controls, Tabs } from "./controls.js";
import { make, makeButton } from "./dom.js";
import { listenForKeys } from "./keys.js";
import { Scene } from "./scene.js";
import { Stepper } from "./stepper.js";

// A story, from the pool that holds each piece of it once.
export function unpacked(pool, place) {
  const story = pool[place];
  const mapped = (object, change) =>
    Object.fromEntries(Object.entries(object ?? {}).map(([key, value]) => [key, change(value)]));
  const html = (panels) => mapped(panels, (at) => pool[at]);
  return {
    ...story,
    scene: pool[story.scene],
    sums: pool[story.sums],
    panels: html(story.panels),
    closeups: mapped(story.closeups, ([slot, at]) => [slot, pool[at]]),
    frames: story.frames.map((at) => ({ ...pool[at], panels: html(pool[at].panels) })),
  };
}

export class Player {
  // `on` has what to do when the user opens a page, changes a control, picks cells or edits one.
  constructor(on) {
    this.on = on;
    this.kept = [];
    this.scene = new Scene({
      pick: (key) => this.pick(key),
      edit: (key, text) => on.edit(key, text),
      stop: (index) => this.stepper.jump(index),
    });
    this.stepper = new Stepper(this.scene);
    this.tabs = new Tabs(on.open);
    this.controls = new Controls(on.change);
    this.error = make("div", "rb-error");
    this.error.setAttribute("role", "alert");
    this.status = make("div", "rb-status");
    this.status.setAttribute("role", "status");
    this.notes = make("div", "rb-notes");
    this.full = makeButton("rb-full", "Full screen", () => this.toggleFullScreen());
    this.top = make("div", "rb-top");
    this.top.append(this.tabs.tabs, this.full);
    this.element = make("div", "rb-stage");
    this.element.tabIndex = -1; // so that a click anywhere gives it the arrow keys
    const { bar, heading, words } = this.stepper;
    this.element.append(this.top, this.tabs.parts, this.controls.element, bar, this.status, this.error);
    this.element.append(heading, words, this.scene.element, this.scene.sumLine, this.notes);
    this.stopListening = listenForKeys(
      this.element,
      (event) => this.scene.onKey(event) || this.stepper.onKey(event),
    );
  }

  // Everything but the story. `isPending` says which controls, or picks, Python has yet to hear of.
  showState({ tabs, page, controls, without, picked, error = "" }, isPending = () => false) {
    if (page !== this.page) this.kept = picked;
    [this.page, this.without] = [page, without];
    this.tabs.show(without.includes("tabs") ? [tabs[page]] : tabs, without.includes("tabs") ? 0 : page);
    this.full.hidden = without.includes("full screen") || !document.fullscreenEnabled;
    this.top.hidden = this.full.hidden && !this.tabs.tabs.children.length;
    this.controls.show(controls, ({ label }) => isPending(label));
    this.error.textContent = error;
    if (!isPending("picks")) this.sent = picked;
    if (this.story) this.showPicked();
  }

  // A story that `isInstant` follows a slider, so nothing glides into place.
  showStory(story, at, isInstant = false) {
    this.story = story;
    if (story.record) rememberRound(story.record);
    this.scene.element.classList.toggle("rb-instant", isInstant);
    this.notes.replaceChildren(...story.notes.map((note) => make("div", "", note)));
    this.element.classList.toggle("rb-wordy", story.scene.includes("rb-slot rb-wordy"));
    this.stepper.load(story, at, this.without);
    this.showPicked();
  }

  // `state` is "ready", "waiting" or "gone".
  showStatus(state, words = "") {
    this.element.dataset.state = state;
    this.status.textContent = words;
    this.scene.element.setAttribute("aria-busy", state === "waiting");
    this.scene.canAsk = state !== "gone";
  }

  get keepsPicks() {
    return this.story.picks === "kept";
  }

  showPicked() {
    this.scene.showPicked(this.keepsPicks ? this.kept : this.sent);
  }

  keep(keys) {
    this.kept = keys;
    this.showPicked();
  }

  pick(key) {
    const before = this.keepsPicks ? this.kept : this.sent;
    const after = before.includes(key) ? before.filter((each) => each !== key) : [...before, key];
    if (this.keepsPicks) this.kept = after;
    else this.on.pick((this.sent = after));
    this.showPicked();
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else this.element.closest(".rb-view").requestFullscreen();
  }

  close() {
    this.stepper.setPlaying(false);
    this.stopListening();
  }
}
