// The buttons that step through a story, and the words for each frame.

import { make, makeButton, press } from "./dom.js";
import { Quiz } from "./quiz.js";

export class Stepper {
  constructor(scene) {
    this.scene = scene;
    this.isQuizzing = false;
    this.quiz = new Quiz(() => this.go(1, "Right. "));
    this.back = makeButton("rb-back", "◀ Back", () => this.go(-1), "Left arrow");
    this.next = makeButton("rb-next", "Next ▶", () => this.go(1), "Right arrow");
    this.play = makeButton("rb-play", "Play", () => this.setPlaying(!this.timer));
    this.turn = makeButton("rb-turn", "Your turn", () => this.toggleQuiz(), "Work it out yourself");
    this.scrub = Object.assign(make("input", "rb-scrub"), { type: "range", min: 0 });
    this.scrub.setAttribute("aria-label", "Position");
    this.scrub.addEventListener("input", () => this.jump(this.route[this.scrub.valueAsNumber]));
    this.count = make("span", "rb-count");
    this.tracks = make("span", "rb-tracks");
    this.bar = make("div", "rb-bar");
    this.bar.append(this.back, this.next, this.play, this.scrub, this.count, this.tracks, this.turn);
    this.heading = make("div", "rb-heading");
    this.caption = make("div", "rb-caption");
    this.caption.setAttribute("aria-live", "polite");
    this.words = make("div", "rb-words");
  }

  // It opens `at` the "start", the "end" or the "same" frame, `without` some of its parts.
  // With no choice of pace and nothing to ask, it takes its longest strides.
  load(story, at, without) {
    this.setPlaying(false);
    const isSameKind = String(story.tracks) === String(this.story?.tracks);
    const { frames } = (this.story = story);
    this.bar.hidden = frames.length < 2;
    this.scrub.hidden = without.includes("position");
    this.tracks.hidden = without.includes("pace");
    this.turn.hidden = without.includes("your turn") || !frames.some((frame) => frame.question);
    this.tracks.replaceChildren(
      ...story.tracks.map((name, i) => makeButton("rb-track", name, () => this.chooseTrack(i))),
    );
    this.reserveHeight();
    const last = frames.length - 1;
    this.index = { start: story.start, end: last, same: Math.min(this.index ?? 0, last) }[at];
    this.scene.load(story);
    const isBrisk = story.tracks.length && this.tracks.hidden && this.turn.hidden;
    const opening = isBrisk ? story.tracks.length - 1 : story.track;
    this.setTrack(isSameKind ? this.track : opening);
  }

  // Unseen copies of the longest words hold the height, so that nothing below them jumps.
  reserveHeight() {
    const longest = (part) =>
      this.story.frames.map((frame) => frame[part] ?? "").sort((a, b) => b.length - a.length);
    const spare = this.turn.hidden ? "" : " Right.";
    const spacers = longest("caption").slice(0, 3).map((text) => make("div", "rb-spacer", text + spare));
    this.words.replaceChildren(...spacers, this.caption, this.quiz.element);
    this.words.classList.toggle("rb-roomy", !this.turn.hidden);
  }

  chooseTrack(track) {
    this.scene.chosen = undefined;
    this.setTrack(track);
  }

  setTrack(track) {
    this.track = track;
    [...this.tracks.children].forEach((button, i) => press(button, i === track));
    const isOnRoute = (frame) =>
      (frame.track ?? track) === track && (this.isQuizzing || frame.caption || !frame.question);
    this.route = this.story.frames.flatMap((frame, i) => (isOnRoute(frame) ? [i] : []));
    this.scrub.max = this.route.length - 1;
    this.show(this.route.findLast((i) => i <= this.index));
  }

  show(index, animate = false, praise = "") {
    this.index = index;
    const frame = this.story.frames[index];
    const place = this.route.indexOf(index);
    const question = this.isQuizzing ? frame.question : undefined;
    this.heading.textContent = frame.heading ?? "";
    this.caption.textContent = question ? "" : praise + (frame.caption ?? "");
    this.quiz.ask(question);
    if (question && praise) this.quiz.hint.textContent = praise;
    this.scene.element.classList.toggle("rb-asking", Boolean(question));
    this.scrub.value = place;
    this.count.textContent = `${place + 1} / ${this.route.length}`;
    this.back.setAttribute("aria-disabled", String(place === 0));
    this.next.setAttribute("aria-disabled", String(place === this.route.length - 1));
    this.scene.show(index, animate);
  }

  step(by, praise = "") {
    const index = this.route[this.route.indexOf(this.index) + by];
    if (index !== undefined) this.show(index, by > 0, praise);
  }

  go(by, praise = "") {
    this.setPlaying(false);
    const wasAnswering = this.quiz.element.contains(document.activeElement);
    this.step(by, praise);
    if (by > 0 && this.quiz.isAsking) this.quiz.focus();
    else if (wasAnswering) this.next.focus({ preventScroll: true });
  }

  jump(index) {
    this.setPlaying(false);
    if (index !== this.index) this.show(index);
  }

  setPlaying(isPlaying) {
    clearInterval(this.timer);
    this.timer = null;
    this.play.textContent = isPlaying ? "Pause" : "Play";
    if (!isPlaying) return;
    const advance = () => {
      this.step(1);
      if (this.index === this.route.at(-1) || this.quiz.isAsking) this.setPlaying(false);
    };
    this.timer = setInterval(advance, 1000 * this.story.pace);
    if (this.index === this.route.at(-1)) this.show(this.route[0]);
    else advance();
  }

  toggleQuiz() {
    this.setPlaying(false);
    this.isQuizzing = !this.isQuizzing;
    press(this.turn, this.isQuizzing);
    if (!this.isQuizzing) return this.setTrack(this.track);
    const asked = this.story.frames.flatMap((frame, i) => (frame.question ? [i] : []));
    this.index = asked.find((i) => i >= this.index) ?? asked[0];
    this.chooseTrack(0);
    this.quiz.focus();
  }

  // Returns whether the key was used.
  onKey({ target, key }) {
    if (target === this.quiz.input && key === "Enter") this.quiz.checkTyped();
    if (target.matches("input:not([type])")) return target === this.quiz.input && key === "Enter";
    const actions = {
      ArrowRight: () => this.go(1),
      PageDown: () => this.go(1), // what a presenter's clicker sends
      ArrowLeft: () => this.go(-1),
      PageUp: () => this.go(-1),
      Home: () => this.jump(this.route[0]),
      End: () => this.jump(this.route.at(-1)),
    };
    if (this.bar.hidden || !actions[key]) return false;
    actions[key]();
    return true;
  }
}
