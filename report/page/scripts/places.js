/** The places that have a progression or a cadence, in all pieces. */

import { address, link, note, number } from "./dom.js";
import { finderOf } from "./hits.js";
import { CHORDS_COLUMN, composerLink, heading, numbers, styled, warnings } from "./parts.js";
import { patternOf } from "./patterns.js";
import { analysis, barAndBeat, chordsOf, data, framesOf, rows } from "./store.js";
import { table } from "./tables.js";

/** @typedef {import("./store.js").Row} Row */
/** @typedef {import("./hits.js").Hit & {piece: Row, piece_id: number}} Place */

/** Going from hit to hit asks for the same again. @type {{text: string, places: Place[]} | undefined} */
let lastSearch;

/** By composer, path and time. Null if the page cannot search for it. @type {(text: string) => Promise<Place[] | null>} */
export async function placesOf(text) {
  if (lastSearch?.text === text) return lastSearch.places;
  const all = await analysis();
  const pattern = all && patternOf(text, all.search);
  if (!pattern) return null;
  const find = finderOf(pattern, all);
  const { compare } = new Intl.Collator("en", { numeric: true });
  const places = [];
  for (const piece of rows("pieces").toSorted((a, b) => compare(a.composer, b.composer) || compare(a.path, b.path))) {
    const id = piece.piece_id;
    const hits = find(chordsOf(all, id), all.cadences[id] ?? [], Boolean(data.analysts[id]));
    const frames = (hits.length && (await framesOf(piece))) || [];
    for (const hit of hits) places.push({ ...hit, ...barAndBeat(frames, hit), piece, piece_id: id });
  }
  lastSearch = { text, places };
  return places;
}

/** `turn` counts from 0. @type {(text: string, place: Row, turn: number) => string} */
export const placeAddress = (text, place, turn) =>
  `${address("piece", place.piece_id, Math.floor(place.place))}?${new URLSearchParams({ find: text, hit: String(turn + 1) })}`;

/** After "--", a pattern may start with a hyphen. @param {string} text */
function commandFor(text) {
  const quoted = `'${text.replaceAll("'", `'"'"'`)}'`;
  return text.startsWith("-") ? `${data.find[0].trim()}${data.find[1]} -- ${quoted}` : data.find.join(quoted);
}

/** @type {(text: string) => Promise<import("./dom.js").Child[]>} */
export async function placesView(text) {
  const [all, places] = [await analysis(), await placesOf(text)];
  const command = note(`\`${commandFor(text).replaceAll("`", "")}\``);
  if (!(all && places)) {
    const why = all ? "It knows the usual numerals, chord symbols and cadences." : "It holds no chords.";
    return [
      heading(`Places with ${text}`),
      warnings([`This page cannot search for that. ${why} This command reads more, or says what is wrong:`]),
      command,
    ];
  }
  const { steps, cadences } = /** @type {import("./patterns.js").Pattern} */ (patternOf(text, all.search));
  const held = Object.keys(data.analysts).length;
  const unestimated = cadences.filter((kind) => !all.estimatedCadences.includes(kind));
  /** @type {import("./tables.js").Column[]} */
  const columns = [
    ["piece", (row) => link(row.piece.title, placeAddress(text, row, row.turn))],
    ["bar", (row) => row.bar],
    ["beat", (row) => String(row.beat), "beat"],
    ["found", (row) => row.found],
    ["key", (row) => styled(row.key, "")],
    ["composer", (row) => composerLink(row.piece.composer)],
    numbers("id", "piece_id"),
  ];
  if (steps.length) columns.splice(4, 0, CHORDS_COLUMN);
  if (cadences.length)
    columns.splice(4, 0, [
      "cadence",
      ({ cadence: { analyst } }) => (analyst ? styled("labelled", "labelled") : styled("estimated", "estimated")),
    ]);
  const pieces = new Set(places.map((place) => place.piece_id)).size;
  return [
    heading(`Places with ${text}`),
    note(
      `${number(places.length)} in ${number(pieces)} of ${number(data.pieces)} pieces. What is estimated may be wrong: look at the score before you cite it.`,
    ),
    warnings([
      held < data.pieces &&
        `This page holds the chords of only ${number(held)} pieces. The command below searches all.`,
      unestimated.length > 0 &&
        `Not estimated, and so found only where an analyst marks it: ${unestimated.join(", ")}.`,
    ]),
    table(
      "Places",
      columns,
      places.map((place, turn) => ({ ...place, turn })),
    ),
    command,
  ];
}
