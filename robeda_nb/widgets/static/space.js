// A two-way table as points in three dimensions, turned by mouse, touch or keys.

import { make, makeButton, press, stillness } from "./dom.js";

const HOME = { turn: 25, tilt: 27 };

// What outlives a redraw: the viewpoint, the switches, and where each point last stood.
export function newSpaceState() {
  return { ...HOME, sorted: false, surface: false, dragged: false, at: new Map() };
}

export function showSpace(host, state) {
  if (host.space?.source === host.dataset.space) return;
  host.space ??= new Space(host, state);
  host.space.load(host.dataset.space);
}

function shape(tag, className, parent) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  element.setAttribute("class", className);
  return parent ? parent.appendChild(element) : element;
}

class Space {
  constructor(host, state) {
    this.state = state;
    this.svg = shape("svg", "rb-chart rb-turntable");
    this.svg.setAttribute("tabindex", "0");
    this.svg.setAttribute("role", "img");
    this.svg.setAttribute("aria-label", "The table in three dimensions. The arrow keys turn it.");
    const toggle = (name, text) => {
      const button = makeButton(`rb-${name}`, text, () => {
        state[name] = !state[name];
        press(button, state[name]);
        this.glide({});
      });
      press(button, state[name]);
      return button;
    };
    const buttons = make("div", "rb-space-buttons");
    buttons.append(
      makeButton("rb-edge-on", "Edge-on", () => this.glide({ turn: this.data.edgeOn[+state.sorted], tilt: 0 })),
      toggle("sorted", "Sort by effect"),
      toggle("surface", "Fitted surface"),
      makeButton("rb-home", "Reset", () => this.glide(HOME)),
    );
    host.replaceChildren(this.svg, buttons);
    this.svg.addEventListener("pointerdown", (event) => this.startDrag(event));
  }

  // Returns whether the key was used.
  onKey(key) {
    const moves = { ArrowLeft: [-5, 0], ArrowRight: [5, 0], ArrowUp: [0, -5], ArrowDown: [0, 5] };
    if (moves[key]) this.turnBy(...moves[key]);
    return key in moves;
  }

  load(source) {
    this.source = source;
    const data = (this.data = JSON.parse(source));
    const { svg } = this;
    svg.setAttribute("viewBox", `0 0 ${data.size.join(" ")}`);
    svg.replaceChildren();
    this.floor = shape("path", "rb-floor", svg);
    this.axis = shape("path", "rb-axis", svg);
    this.mesh = shape("path", "rb-mesh", svg);
    this.stems = shape("path", "rb-stems", svg);
    this.trails = shape("path", "rb-trails", svg);
    const ticks = shape("g", "rb-ticks", svg);
    const write = (text) => Object.assign(shape("text", "", ticks), { textContent: text });
    this.labels = data.labels.map((labels) => labels.map(write));
    this.names = data.names.map(write);
    this.sideOn = write("the table, seen from its edge");
    this.ticks = data.ticks.map(([, text]) => write(text));
    this.dots = data.points.map((point) => {
      if (point.z === null) return null;
      const dot = shape("path", `rb-dot ${point.mark && `m-${point.mark}`}`, svg);
      const name = `${data.labels[0][point.row]}, ${data.labels[1][point.column]}: ${point.text}`;
      shape("title", "", dot).textContent = name;
      dot.dataset.pick = point.key;
      return dot;
    });
    this.glide({});
  }

  target(point) {
    const [rows, columns] = this.data.places[+this.state.sorted];
    return [columns[point.column], -rows[point.row], point.z ?? point.fit, point.fit];
  }

  // Move the viewpoint and the points smoothly to where they now belong.
  glide(view) {
    const { state, data } = this;
    const ends = data.points.map((point) => this.target(point));
    const starts = data.points.map((point, i) => state.at.get(point.key) ?? ends[i]);
    const from = { turn: state.turn, tilt: state.tilt };
    if ("turn" in view) from.turn -= 360 * Math.round((from.turn - view.turn) / 360);
    const began = performance.now();
    const advance = () => {
      const time = stillness.matches ? 1 : Math.min((performance.now() - began) / 700, 1);
      const between = (a, b) => a + (b - a) * time * time * (3 - 2 * time);
      for (const name of Object.keys(view)) state[name] = between(from[name], view[name]);
      data.points.forEach((p, i) => state.at.set(p.key, starts[i].map((a, k) => between(a, ends[i][k]))));
      this.draw();
      if (time < 1) this.gliding = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.gliding);
    advance();
  }

  startDrag(down) {
    let last = down;
    this.state.dragged = false;
    const move = (event) => {
      const distance = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      if (!this.state.dragged && distance < 4) return; // still a click
      this.state.dragged = true;
      this.turnBy((event.clientX - last.clientX) / 2, (event.clientY - last.clientY) / 2);
      last = event;
    };
    const ended = new AbortController();
    const end = () => {
      ended.abort();
      setTimeout(() => (this.state.dragged = false));
    };
    window.addEventListener("pointermove", move, { signal: ended.signal });
    window.addEventListener("pointerup", end, { signal: ended.signal });
    window.addEventListener("pointercancel", end, { signal: ended.signal });
  }

  turnBy(turn, tilt) {
    this.state.turn += turn;
    this.state.tilt = Math.max(-30, Math.min(89, this.state.tilt + tilt));
    this.draw();
  }

  draw() {
    const { state, data } = this;
    const [width, height] = data.size;
    const [low, high] = data.limits;
    const [turn, tilt] = [state.turn, state.tilt].map((angle) => (angle * Math.PI) / 180);
    const unit = Math.min(width / 3.9, height / 2.75);
    const depth = (x, y) => x * Math.sin(turn) + y * Math.cos(turn);
    const project = (x, y, z) => {
      const rise = ((z - low) / (high - low) - 0.46) * 1.75;
      const up = rise * Math.cos(tilt) + depth(x, y) * Math.sin(tilt) * 0.85;
      return [width / 2 + unit * (x * Math.cos(turn) - y * Math.sin(turn)), height * 0.46 - unit * up];
    };
    const line = (...spots) => `M${spots.map((s) => project(...s).map((v) => v.toFixed(1))).join("L")}`;
    const put = (text, [x, y], anchor = "middle", isShown = true) => {
      text.setAttribute("transform", `translate(${x} ${y + 4})`);
      text.setAttribute("text-anchor", anchor);
      text.setAttribute("visibility", isShown ? "visible" : "hidden");
    };
    const at = data.points.map((point) => state.at.get(point.key));
    const across = data.labels[1].length;
    const rows = data.labels[0].map((_, i) => at.slice(i * across, (i + 1) * across));
    const columns = data.labels[1].map((_, j) => rows.map((row) => row[j]));

    // Labels go on the two edges nearest the viewer, and drop a little or give way when they would overlap.
    const nearX = Math.sin(turn) > 0 ? -1 : 1;
    const nearY = Math.cos(turn) > 0 ? -1 : 1;
    const edges = [
      (row, out) => project(nearX * out, row ? row[0][1] : 0, low),
      (column, out) => project(column ? column[0][0] : 0, nearY * out, low),
    ];
    // Seen from the side and at a slant, both edges fall on one line, where labels would mean nothing.
    const isSideOn = Math.abs(state.tilt) < 4 && Math.abs(Math.sin(2 * turn)) > 0.3;
    put(this.sideOn, [width / 2, project(0, 0, low)[1] + 18], "middle", isSideOn);
    const taken = [];
    const putIfFree = (text, [x, y]) => {
      const half = 4 * text.textContent.length + 2;
      const isFree = (at) => taken.every(([a, b, h]) => Math.abs(a - x) > h + half || Math.abs(b - at) > 12);
      const free = [y, y + 5, y + 14, y + 22].find(isFree);
      if (free !== undefined) taken.push([x, free, half]);
      put(text, [x, free ?? y], "middle", free !== undefined && !isSideOn);
    };
    const drop = ([x, y], by) => [x, y + by * (1 - Math.sin(tilt))];
    [rows, columns].forEach((lines, k) => {
      lines.forEach((each, i) => putIfFree(this.labels[k][i], drop(edges[k](each, 1.25), 12 + 10 * k)));
    });
    this.names.forEach((name, k) => putIfFree(name, drop(edges[k](null, 1.65), 28 + 10 * k)));
    const corner = [-nearX * 1.1, nearY * 1.1];
    const side = project(...corner, low)[0] < width / 2 ? -1 : 1;
    data.ticks.forEach(([z], i) => {
      const [x, y] = project(...corner, z);
      put(this.ticks[i], [x + 6 * side, y], side < 0 ? "end" : "start");
    });
    this.axis.setAttribute("d", line([...corner, low], [...corner, high]));
    const floor = [
      ...rows.map(([[, y]]) => line([-1.1, y, low], [1.1, y, low])),
      ...columns.map(([[x]]) => line([x, -1.1, low], [x, 1.1, low])),
    ];
    this.floor.setAttribute("d", floor.join(""));
    const wire = (spots, k) => line(...[...spots].sort((a, b) => a[k] - b[k]).map(([x, y, , fit]) => [x, y, fit]));
    const mesh = [...rows.map((row) => wire(row, 0)), ...columns.map((column) => wire(column, 1))];
    this.mesh.setAttribute("d", state.surface ? mesh.join("") : "");

    let [stems, trails] = ["", ""];
    data.points.forEach((point, i) => {
      if (!this.dots[i]) return;
      const [x, y, z, fit] = at[i];
      stems += line([x, y, state.surface ? fit : low], [x, y, z]);
      if (point.ghost !== null) trails += `${line([x, y, z], [x, y, point.ghost])}m-5 0h10`;
      const [a, b] = project(x, y, z);
      const size = (at.length > 100 ? 0.65 : 1) * (1 - 0.13 * depth(x, y));
      this.dots[i].setAttribute("transform", `translate(${a.toFixed(1)} ${b.toFixed(1)}) scale(${size})`);
      const isMarked = point.mark || point.ghost !== null;
      this.dots[i].setAttribute("d", isMarked ? "M0-9 9 0 0 9-9 0z" : "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0");
    });
    this.stems.setAttribute("d", stems);
    this.trails.setAttribute("d", trails);
  }
}
