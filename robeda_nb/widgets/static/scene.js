// Shows one frame of a story. Every number arrives from Python as text.

import { Cells } from "./cells.js";
import { make, morph, parsed, press, stillness } from "./dom.js";
import { Editor, focusCell, giveTabStops, moveInGrid } from "./grid.js";
import { newSpaceState, showSpace } from "./space.js";
import { dragDot, dragPoint } from "./strips.js";

const FLIGHT = 800; // milliseconds

function covers(now, before) {
  return Object.keys(before).every((key) => key in now);
}

export class Scene {
  // `on` has what to do for a pick, an edit, and a point dragged to a frame.
  constructor(on) {
    this.on = on;
    this.element = make("div", "rb-scene");
    this.slots = this.element.appendChild(make("div"));
    this.sumLine = make("div", "rb-sum");
    this.cells = new Cells(this.slots);
    this.editor = new Editor(this.element, on.edit);
    this.spaceState = newSpaceState();
    this.picked = [];
    this.texts = {};
    this.shades = {};
    this.dragged = {};
    this.canAsk = true;
    const listen = (kind, action) => this.slots.addEventListener(kind, action);
    listen("click", ({ target }) => this.spaceState.dragged || this.activate(target));
    listen("pointerdown", (event) => this.startDrag(event));
    listen("pointerover", ({ target }) => this.point(target.dataset.key ?? target.dataset.tile));
    listen("focusin", ({ target }) => this.point(target.dataset.key));
    listen("pointerleave", () => this.point(undefined));
  }

  load(story) {
    this.cells.mark({});
    if (story.scene !== this.story?.scene) {
      morph(this.slots, parsed(story.scene));
      const slots = [...this.slots.querySelectorAll(".rb-slot")];
      this.panels = new Map(slots.map((slot) => [slot.dataset.panel, slot]));
      this.showing = {};
    }
    this.story = story;
    ["--w", "--h", "--narrowest"].forEach((name, i) => this.element.style.setProperty(name, story.size[i] + 0.5));
    this.element.classList.toggle("rb-enlarges", Object.keys(story.closeups).length > 0);
    this.element.classList.toggle("rb-picks", this.canPick);
    this.element.classList.toggle("rb-edits", this.canAsk);
    this.sumLine.hidden = !Object.keys({ ...story.sums, ...story.closeups }).length;
  }

  get canPick() {
    return this.story.picks === "kept" || (this.story.picks === "sent" && this.canAsk);
  }

  show(index, animate = false) {
    this.index = index;
    if (animate) this.element.classList.remove("rb-instant");
    const frames = this.story.frames.slice(0, index + 1);
    const lasting = (part) => Object.assign({}, ...frames.map((frame) => frame[part]));
    const { marks = {}, flights = [] } = frames[index];
    const [earlier, earlierShades] = [this.texts, this.shades];
    [this.texts, this.shades] = [lasting("texts"), lasting("shades")];
    // What is no longer painted must go back to how its panel was written.
    if (!covers(this.texts, earlier) || !covers(this.shades, earlierShades)) this.showing = {};
    this.land();
    this.cells.mark({});
    this.fill({ ...this.story.panels, ...lasting("panels") });
    const flying = animate && !stillness.matches ? flights.filter((each) => this.canFly(each)) : [];
    this.paint(Object.fromEntries(flying.map(([, to]) => [to, earlier[to]])));
    this.cells.mark(marks);
    for (const strip of this.slots.querySelectorAll(".rb-strip")) {
      strip.classList.toggle("rb-at-work", Boolean(strip.querySelector(".m-fiber")));
    }
    this.showPicked(this.picked);
    this.point(this.pointed);
    this.fly(flying);
  }

  paint(held = {}) {
    this.cells.paint({ ...this.texts, ...this.dragged }, this.shades, held);
  }

  // Put in each slot what belongs there now. An enlarged subtable comes before anything else.
  fill(wanted) {
    const closeup = this.story.closeups[this.chosen];
    if (closeup) wanted[closeup[0]] = closeup[1];
    const changed = Object.entries(wanted).filter(([key, html]) => this.showing[key] !== html);
    for (const [key, html] of changed) {
      morph(this.panels.get(key), parsed(html));
      this.panels.get(key).classList.toggle("rb-scrolls", html.includes(' role="grid"'));
      this.showing[key] = html;
    }
    if (changed.length || !this.cells.byKey) this.cells.find();
    giveTabStops(this.slots);
    for (const tiles of this.slots.querySelectorAll("[data-tiles]")) {
      if (!this.story.closeups[tiles.dataset.tiles]) continue;
      tiles.setAttribute("role", "button");
      tiles.tabIndex = 0;
      press(tiles, tiles.dataset.tiles === this.chosen);
    }
  }

  choose(key) {
    this.chosen = key;
    if (this.story) this.show(this.index);
  }

  // A click, or Enter. Returns whether there was anything to do.
  activate(target) {
    const cell = target.closest("[role=grid] :is(td, th)");
    const tiles = target.closest("[data-tiles][role=button]")?.dataset.tiles;
    const picked = target.closest("[data-pick]")?.dataset.pick;
    if (cell) focusCell(cell);
    if (tiles !== undefined) this.choose(tiles === this.chosen ? undefined : tiles);
    else if (picked !== undefined && this.canPick) this.on.pick(picked);
    else if (cell?.dataset.edit && this.canAsk) this.editor.open(cell);
    else return false;
    return true;
  }

  // Returns whether the key was used.
  onKey({ target, key }) {
    if (target === this.editor.input) return this.editor.onKey(key);
    if (!this.slots.contains(target)) return false;
    if (key === "Enter" || key === " ") return this.activate(target);
    if (target.matches(".rb-turntable")) return target.parentElement.space.onKey(key);
    if (target.dataset.edit && this.canAsk && /^[\d.,+-]$/.test(key)) {
      this.editor.open(target, key);
      return true;
    }
    return target.matches("td, th") && moveInGrid(target, key);
  }

  startDrag(event) {
    const { stops, drag, at } = event.target.dataset;
    if (stops) dragPoint(event, this.on.stop);
    if (drag === undefined || !this.canAsk) return;
    const hold = (dragged) => {
      this.dragged = dragged;
      this.element.classList.toggle("rb-dragging", at in dragged);
    };
    const move = (text) => {
      hold({ [at]: text });
      this.paint();
      this.on.edit(at, text);
    };
    dragDot(event, move, () => hold({}));
  }

  showPicked(picked) {
    this.picked = picked;
    for (const host of this.slots.querySelectorAll(".rb-space")) showSpace(host, this.spaceState);
    for (const target of this.slots.querySelectorAll("[data-pick], [data-echo]")) {
      const isPicked = picked.includes(target.dataset.pick ?? target.dataset.echo);
      target.classList.toggle("m-picked", isPicked);
      if (target.tagName === "TD") target.setAttribute("aria-selected", isPicked);
    }
  }

  // A summary flies from its fiber to the entry that receives it, if both are shown as numbers.
  canFly([from, to]) {
    const [start, end] = [from, to].map((key) => this.cells.numberOf(key)?.closest("table"));
    return Boolean(start && end) && (start === end || !Object.keys(this.story.closeups).length);
  }

  fly(flights) {
    if (!flights.length) return;
    const home = this.element.getBoundingClientRect();
    const centre = (key) => {
      const { x, y, width, height } = this.cells.numberOf(key).getBoundingClientRect();
      return `translate(${x + width / 2 - home.x}px, ${y + height / 2 - home.y}px) translate(-50%, -50%)`;
    };
    const routes = flights.map(([from, to, text]) => [centre(from), centre(to), text]);
    for (const [from, to, text] of routes) {
      const chip = this.element.appendChild(make("div", "rb-chip", text));
      const timing = { duration: FLIGHT, easing: "ease-in-out", fill: "forwards" };
      chip.animate([{ transform: from }, { transform: to }], timing);
    }
    this.landing = setTimeout(() => {
      this.land();
      this.paint();
    }, FLIGHT + 100);
  }

  land() {
    clearTimeout(this.landing);
    for (const chip of this.element.querySelectorAll(".rb-chip")) chip.remove();
  }

  // Spell out the observation under the pointer as the sum of its entries.
  point(key) {
    this.pointed = key;
    for (const cell of this.slots.querySelectorAll(".m-part")) cell.classList.remove("m-part");
    const sum = this.story.sums[key];
    this.sumLine.classList.toggle("rb-idle", !sum);
    this.sumLine.textContent = sum ? this.spelled(...sum) : this.invitation;
  }

  get invitation() {
    const { closeups, sums } = this.story;
    const offers = [];
    if (Object.keys(closeups).length) offers.push("Choose a block of colour to see its numbers.");
    if (Object.keys(sums).length) offers.push("Point at a cell to see how it adds up.");
    return offers.join(" ");
  }

  spelled(total, parts) {
    const terms = parts.map(([name, key]) => {
      for (const cell of this.cells.of(key)) cell.classList.add("m-part");
      const signed = this.texts[key].replace(/^−?/, (minus) => (minus ? "− " : "+ "));
      return parts.length > 4 ? signed : `${signed} (${name})`;
    });
    return `${total} = ${terms.join(" ").replace(/^\+ /, "")}`;
  }
}
