// What a student has answered and played, kept in the browser's own storage.
// An answer has the question's `version`, the `tries` in order, and whether the solution `wasShown`.
// A round of the game is as `Round.record` gives it.

const [ANSWER, ROUND] = ["robeda-nb answer 1 ", "robeda-nb round 1 "];
const CHANGED = "robeda-nb answers changed";

// A browser may refuse storage. Answers then last as long as the page.
const unsaved = (window.robedaUnsaved ??= new Map());

function stored(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return null;
  }
}

function store(key, record) {
  try {
    localStorage.setItem(key, JSON.stringify(record));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, record);
  }
  window.dispatchEvent(new Event(CHANGED));
}

function keysOf(kind) {
  let keys = [...unsaved.keys()];
  try {
    keys = [...keys, ...Object.keys(localStorage)];
  } catch {
    // There is no storage to look in.
  }
  return [...new Set(keys)].filter((key) => key.startsWith(kind)).sort();
}

export function recall({ name, version }) {
  const record = stored(ANSWER + name);
  const isSound = record?.version === version && Array.isArray(record.tries);
  return isSound ? record : { version, tries: [], wasShown: false };
}

export function hasAnswered(name) {
  return stored(ANSWER + name)?.tries?.length > 0;
}

export function isUnsaved({ name }) {
  return unsaved.has(ANSWER + name);
}

export function remember({ name }, record) {
  store(ANSWER + name, record);
}

export function recallRound(table) {
  const record = stored(ROUND + table);
  return Array.isArray(record?.picks) ? record : null;
}

// Only the first play counts: by the second, the truth has been seen.
export function rememberRound(record) {
  if (!recallRound(record.table)) store(ROUND + record.table, record);
}

// The answers by their questions' names, and the rounds.
export function everything() {
  const names = keysOf(ANSWER).map((key) => key.slice(ANSWER.length));
  return {
    answers: Object.fromEntries(names.filter(hasAnswered).map((name) => [name, stored(ANSWER + name)])),
    rounds: keysOf(ROUND).map((key) => recallRound(key.slice(ROUND.length))).filter(Boolean),
  };
}

// One question's answers or, with none named, everything.
export function forget(question) {
  for (const key of question ? [ANSWER + question.name] : [...keysOf(ANSWER), ...keysOf(ROUND)]) {
    unsaved.delete(key);
    try {
      localStorage.removeItem(key);
    } catch {
      // There is no storage to clear.
    }
  }
  window.dispatchEvent(new Event(CHANGED));
}

// Changes in this tab, or in another. The result stops listening.
export function onChange(action) {
  for (const kind of [CHANGED, "storage"]) window.addEventListener(kind, action);
  return () => {
    for (const kind of [CHANGED, "storage"]) window.removeEventListener(kind, action);
  };
}
