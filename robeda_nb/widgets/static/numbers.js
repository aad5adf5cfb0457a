// Numbers in text.

export const HOW_TO_TYPE = "Type a number, such as 4, -2.5 or 19/7.";

const LONGEST = 100; // characters
const DECIMAL = /^(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[1-9]\d{0,2}(?<gap>[., ])\d{3}(\k<gap>\d{3})*(?<rest>(?!\k<gap>)[.,]\d+)?$/;

// As Python wrote it.
export function writtenNumber(text) {
  return Number(text.replace("−", "-"));
}

// As a student typed it, or NaN. "1,250" could mean two things, so the one nearer `expected` is taken.
export function typedNumber(text, expected) {
  if (text.length > LONGEST) return NaN;
  const [, sign, rest] = text.replace(/[−–]/g, "-").trim().match(/^([+-]?)\s*(.*?)\s*%?$/s);
  const mixed = rest.match(/^(\d+)\s+(\d+)\s*\/\s*(\d+)$/);
  const parts = rest.split("/").map((part) => part.trim());
  let sizes = [];
  if (mixed) sizes = [Number(mixed[1]) + mixed[2] / mixed[3]];
  else if (parts.length === 1) sizes = readings(rest);
  else if (parts.length === 2) sizes = readings(parts[0]).flatMap((a) => readings(parts[1]).map((b) => a / b));
  const values = sizes.filter(Number.isFinite).map((size) => (sign === "-" ? -size : size));
  return values.sort((a, b) => Math.abs(a - expected) - Math.abs(b - expected))[0] ?? NaN;
}

function readings(text) {
  const found = [];
  if (DECIMAL.test(text)) found.push(Number(text.replace(",", ".")));
  const grouped = text.match(GROUPED)?.groups;
  const isPlainPoint = found.length > 0 && grouped?.gap === ".";
  if (grouped && !isPlainPoint) found.push(Number(text.replaceAll(grouped.gap, "").replace(",", ".")));
  return found;
}
