// Shows one frame of a story. Every number arrives from Python as text.

class Scene {
  constructor(onPick, onDrag) {
    this.element = make("div", "rb-scene");
    this.sumLine = make("div", "rb-sum");
    this.spaceState = newSpaceState();
    this.marked = [];
    this.picked = [];
    const { element } = this;
    const pick = (event) => {
      const key = event.target.closest("[data-pick]")?.dataset.pick;
      if (key !== undefined && !this.spaceState.dragged) onPick(key);
      return key !== undefined;
    };
    element.addEventListener("click", pick);
    element.addEventListener("keydown", (event) => {
      if ((event.key === "Enter" || event.key === " ") && pick(event)) {
        event.preventDefault();
        event.stopPropagation();
      }
    });
    element.addEventListener("pointerover", (event) => this.point(event.target.dataset?.key));
    element.addEventListener("focusin", (event) => this.point(event.target.dataset?.key));
    element.addEventListener("pointerleave", () => this.point(undefined));
    element.addEventListener("pointerdown", (event) => {
      this.spaceState.dragged = Boolean(event.target.closest(".rb-space")) && this.spaceState.dragged;
      if (event.target.dataset?.stops) this.drag(event, onDrag);
    });
  }

  load(story) {
    this.story = story;
    this.clearMarks();
    const fresh = parsed(story.scene);
    const panels = (root) => [...root.querySelectorAll("[data-panel]")];
    this.first = Object.fromEntries(panels(fresh).map((p) => [p.dataset.panel, p.innerHTML]));
    this.showing = { ...this.first };
    morph(this.element, fresh);
    this.panels = new Map(panels(this.element).map((p) => [p.dataset.panel, p]));
    this.element.style.setProperty("--w", story.size[0] + 0.5);
    this.element.style.setProperty("--h", story.size[1]);
    this.sumLine.hidden = !Object.keys(story.sums).length;
    this.keyed = null;
  }

  show(index, animate) {
    const frames = this.story.frames.slice(0, index + 1);
    const frame = frames[index];
    this.clearMarks();
    const wanted = Object.assign({}, this.first, ...frames.map((f) => f.panels));
    for (const [key, html] of Object.entries(wanted)) {
      if (this.showing[key] === html) continue;
      morph(this.panels.get(key), parsed(html));
      this.showing[key] = html;
      this.keyed = null;
    }
    this.keyed ??= new Map(
      [...this.element.querySelectorAll("[data-key]")].map((cell) => [cell.dataset.key, cell]),
    );
    const texts = {};
    for (const each of frames) Object.assign(texts, each.texts);
    for (const [key, text] of Object.entries(texts)) {
      const cell = this.keyed.get(key);
      if (cell && cell.textContent !== text) cell.textContent = text;
    }
    for (const [key, marks] of Object.entries(frame.marks ?? {})) {
      for (const mark of marks.split(" ")) {
        this.keyed.get(key)?.classList.add(`m-${mark}`);
        this.marked.push([this.keyed.get(key), `m-${mark}`]);
      }
    }
    this.showPicked(this.picked);
    this.point(this.pointed);
    if (animate && !stillness.matches) this.fly(frame.flights ?? []);
  }

  clearMarks() {
    for (const [cell, name] of this.marked.splice(0)) cell?.classList.remove(name);
    for (const chip of this.element.querySelectorAll(".rb-chip")) chip.remove();
  }

  showPicked(picked) {
    this.picked = picked;
    for (const host of this.element.querySelectorAll(".rb-space")) showSpace(host, this.spaceState);
    for (const target of this.element.querySelectorAll("[data-pick]")) {
      const isPicked = picked.includes(target.dataset.pick);
      target.classList.toggle("m-picked", isPicked);
      if (target.hasAttribute("role")) press(target, isPicked);
    }
  }

  // Each summary travels from its fiber to the entry that receives it.
  fly(flights) {
    if (!flights.length) return;
    const home = this.element.getBoundingClientRect();
    const centre = (key) => {
      const box = this.keyed.get(key).getBoundingClientRect();
      const x = box.x + box.width / 2 - home.x + this.element.scrollLeft;
      return `translate(${x}px, ${box.y + box.height / 2 - home.y}px) translate(-50%, -50%)`;
    };
    const routes = flights.map(([from, to, text]) => [centre(from), centre(to), text]);
    for (const [from, to, text] of routes) {
      const chip = make("div", "rb-chip", text);
      this.element.append(chip);
      const path = [
        { transform: from },
        { transform: to, opacity: 1, offset: 0.8 },
        { transform: to, opacity: 0 },
      ];
      chip.animate(path, { duration: 950, easing: "ease-in-out" }).onfinish = () => chip.remove();
    }
  }

  // Spell out the observation under the pointer as the sum of the cells on show.
  point(key) {
    this.pointed = key;
    for (const cell of this.element.querySelectorAll(".m-part")) cell.classList.remove("m-part");
    const sum = this.story?.sums[key];
    this.sumLine.classList.toggle("rb-waiting", !sum);
    if (!sum) {
      this.sumLine.textContent = "Point at a cell of the large table to see how it adds up.";
      return;
    }
    const parts = sum[1].map(([name, partKey]) => {
      const cell = this.keyed.get(partKey);
      cell.classList.add("m-part");
      const signed = cell.textContent.replace(/^−?/, (minus) => (minus ? "− " : "+ "));
      return sum[1].length > 4 ? signed : `${signed} (${name})`;
    });
    this.sumLine.textContent = `${sum[0]} = ${parts.join(" ").replace(/^\+ /, "")}`;
  }

  // A point that can be dragged has a place in each frame; the nearest frame is shown.
  drag(event, onDrag) {
    const stops = JSON.parse(event.target.dataset.stops);
    const svg = event.target.ownerSVGElement;
    svg.setPointerCapture(event.pointerId);
    svg.onpointermove = ({ clientX, clientY }) => {
      const { x } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
      const gaps = stops.map((stop) => Math.abs(stop - x));
      onDrag(gaps.indexOf(Math.min(...gaps)));
    };
    svg.onlostpointercapture = () => (svg.onpointermove = null);
    event.preventDefault();
  }
}
