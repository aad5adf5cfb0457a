// Brings saved views to life. Every page is already built, at every option of its one control.

import { playDealtRounds } from "./game.js";
import { Player, unpacked } from "./player.js";

const CLEAR = { kind: "button", name: "clear", label: "Clear the marks", options: [] };

function playPages({ pool, stories, variants, ...state }) {
  const moved = {}; // where each control has been moved to, by its name
  const player = new Player({
    open(page) {
      state.page = page;
      show("start");
    },
    change({ name }, place) {
      if (name === CLEAR.name) return player.keep([]);
      moved[name] = place;
      show("end");
    },
  });

  function show(at) {
    const variant = variants[state.page];
    const place = moved[variant?.control.name] ?? variant?.control.place;
    const story = unpacked(pool, variant ? variant.stories[place] : stories[state.page]);
    const controls = variant ? [{ ...variant.control, place }] : [];
    const echoes = Object.values(story.panels).some((html) => html.includes(" data-echo="));
    if (echoes && !state.without.includes(CLEAR.name)) controls.push(CLEAR);
    player.showState({ ...state, controls });
    player.showStory(story, at, at === "end");
  }

  return [player, () => show("start")];
}

for (const host of document.querySelectorAll(".rb-saved")) {
  const saved = JSON.parse(host.firstElementChild.textContent);
  const [player, begin] = saved.rounds ? playDealtRounds(saved) : playPages(saved);
  host.append(player.element);
  player.showStatus("ready");
  player.scene.canAsk = false;
  begin();
}
