// The game with no Python: rounds dealt beforehand, and the player's marks counted against the truth.
// Its words follow stories/game.py, and a test compares the two.

import { recallRound } from "./answers.js";
import { Player, unpacked } from "./player.js";

const YOU = "you";
const SIGNS = { hit: "✓", miss: "○", alarm: "✗" };

function listing(words) {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

function counted(count, one, many) {
  return `${count} ${count === 1 ? one : many}`;
}

// What became of each cell that was planted or picked.
function outcomes({ planted }, picked) {
  const missed = planted.map((key) => [key, "miss"]);
  return Object.fromEntries([...missed, ...picked.map((key) => [key, planted.includes(key) ? "hit" : "alarm"])]);
}

function mistakesIn(round, picked) {
  const own = Object.values(outcomes(round, picked)).filter((outcome) => outcome !== "hit");
  return { [YOU]: own.length, ...round.mistakes };
}

function fewest(mistakes) {
  const least = Math.min(...Object.values(mistakes));
  return Object.keys(mistakes).filter((name) => mistakes[name] === least);
}

function verdict(winners, players) {
  if (winners.length === players) return "a dead heat";
  if (winners.length > 1) return `${listing(winners)} share the win`;
  return winners[0] === YOU ? "you win" : `${winners[0]} wins`;
}

// The reveal's one frame, filled in. `played` has the picks of every round up to this one.
function scored(frame, rounds, played) {
  const each = played.map((picked, i) => mistakesIn(rounds[i], picked));
  const [latest, names] = [each.at(-1), Object.keys(each[0])];
  const totals = Object.fromEntries(names.map((name) => [name, each.reduce((sum, round) => sum + round[name], 0)]));
  const own = outcomes(rounds[played.length - 1], played.at(-1));
  const [texts, marks] = [{}, {}];
  for (const [key, outcome] of Object.entries(own)) {
    texts[`own ${key}`] = SIGNS[outcome];
    marks[`own ${key}`] = outcome;
  }
  for (const name of names) {
    texts[`round ${name}`] = String(latest[name]);
    texts[`all ${name}`] = String(totals[name]);
  }
  for (const name of fewest(latest)) marks[`round ${name}`] = marks[`all ${name}`] = "moved";

  const count = (outcome) => Object.values(own).filter((each) => each === outcome).length;
  const score = [
    counted(count("hit"), "hit", "hits"),
    counted(count("miss"), "miss", "misses"),
    counted(count("alarm"), "false alarm", "false alarms"),
  ];
  let caption = `${frame.caption} You had ${listing(score)}.`;
  if (played.length > 1) {
    const leaders = fewest(totals);
    const verb = leaders.length === 1 && leaders[0] !== YOU ? "leads" : "lead";
    caption += ` After ${played.length} rounds, ${listing(leaders)} ${verb}.`;
  }
  return { ...frame, heading: `${frame.heading}: ${verdict(fewest(latest), names.length)}`, caption, texts, marks };
}

export function playDealtRounds({ pool, rounds, ...state }) {
  let played = [];
  let action;
  const player = new Player({ change: () => action() });

  function show(story, label, next) {
    action = next;
    player.showState({ ...state, picked: [], controls: [{ kind: "button", name: "", label, options: [] }] });
    player.showStory(story, "start");
    player.keep([]);
  }

  function deal() {
    if (played.length === rounds.length) played = [];
    show(unpacked(pool, rounds[played.length].puzzle), "Reveal", () => reveal(player.kept));
  }

  function reveal(picked) {
    const story = unpacked(pool, rounds[played.length].reveal);
    played.push(picked);
    story.frames = [scored(story.frames[0], rounds, played)];
    story.record = { ...story.record, picks: picked.map((key) => key.split(",").map((at) => Number(at) + 1)) };
    show(story, played.length < rounds.length ? "Next round" : "Play them again", deal);
  }

  // After a reload, the game goes on from the first round that has not been played.
  function resume() {
    for (const round of rounds) {
      const record = recallRound(pool[round.reveal].record.table);
      if (!record) break;
      played.push(record.picks.map(([row, column]) => `${row - 1},${column - 1}`));
    }
    deal();
  }

  return [player, resume];
}
