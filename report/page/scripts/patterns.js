/** Cuts a search into words, and looks each up in the table of spellings that the grammar made. */

/** @typedef {import("./store.js").Row} Row */
/** Any chord fits a step that has none. A dominant may have to come by way of a six-four. */
/** @typedef {{chords: Row[], hasSixFour: boolean}} Step */
/** @typedef {{steps: Step[], cadences: string[], isDirect: boolean}} Pattern */

/** @type {(table: Row, key: string) => any} */
const lookUp = (table, key) => (Object.hasOwn(table, key) ? table[key] : undefined);

/** @type {(text: string, table: Row) => [string, string[]]} */
function beforeCadence(text, table) {
  for (const gap of text.matchAll(new RegExp(table.rules.BEFORE_CADENCE, "g"))) {
    const parts = text
      .slice(gap.index + gap[0].length)
      .toLowerCase()
      .split("|");
    const kinds = parts.map((part) =>
      lookUp(
        table.cadences,
        part
          .replace(/[\s-]+/g, " ")
          .trim()
          .replace(/ cadence$/, ""),
      ),
    );
    if (kinds.every(Boolean)) return [text.slice(0, gap.index) + (gap[0].startsWith("- ") ? "-" : ""), kinds];
  }
  return [text, []];
}

/** @type {(before: Step, step: Step) => boolean} */
const delays = (before, step) =>
  before.chords.length > 0 &&
  step.chords.length > 0 &&
  !before.hasSixFour &&
  before.chords.every((one) =>
    step.chords.every(
      (other) =>
        one.six_four_basses.some(
          (/** @type {number} */ bass, /** @type {number} */ mode) => bass === other.major_roots[mode],
        ) ||
        (one.spelling === "Cad64" && other.family.startsWith("V/")),
    ),
  );

/** Null if the table lacks a word, or `find` would refuse it. @type {(typed: string, table: Row) => Pattern | null} */
export function patternOf(typed, table) {
  const [text, cadences] = beforeCadence(typed, table);
  if (!text) return cadences.length ? { steps: [], cadences, isDirect: false } : null;
  const phrase = (text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [])
    .filter((word) => !["cadence", "chord"].includes(word))
    .join("-");
  const name = lookUp(table.otherNames, phrase) ?? phrase.replace("6th", "sixth");
  const signs = [...(lookUp(table.names, name) ?? text)].map((sign) => table.signs[sign] ?? sign).join("");
  const words = signs
    .normalize("NFKC")
    .replace(/\s*\|\s*/g, "|")
    .split(new RegExp(table.rules.BETWEEN_CHORDS))
    .filter((word) => /[^-]/.test(word));
  /** @type {(rule: string) => (word: string) => boolean} */
  const fits = (rule) => (word) => new RegExp(`^(?:${table.rules[rule]})$`).test(word);
  const isAnyQuality = words.length > 1 && words.includes("II") && words.every(fits("BARE_CAPITAL"));
  const sense = isAnyQuality ? "any" : words.some(fits("OF_MAJOR")) ? "major" : "";
  /** @type {Step[]} */
  const steps = [];
  for (const word of words) {
    const names = word === "*" ? [] : word.split("|");
    const chords = names.flatMap((one) => table.meanings[table.words[`${sense} ${one}`] ?? lookUp(table.words, one)]);
    if (!chords.every(Boolean)) return null;
    const step = { chords, hasSixFour: false };
    if (steps.length && delays(steps[steps.length - 1], step)) steps[steps.length - 1] = { chords, hasSixFour: true };
    else steps.push(step);
  }
  const families = steps.map(({ chords }) => chords.length === 1 && chords[0].family);
  const isHeld = families.some((family, at) => family && family === families[at - 1]);
  const notations = new Set(steps.flatMap(({ chords }) => chords.map((chord) => chord.is_symbol)));
  return notations.size !== 1 || isHeld || words.length > table.mostSteps
    ? null
    : { steps, cadences, isDirect: name === "deceptive" };
}
