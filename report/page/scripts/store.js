/** Unpacks what the views gave, and looks rows up in it. */

import { byId } from "./dom.js";

/** @typedef {Record<string, any>} Row */
/** @typedef {{frame: number, codeword: number, token: number, bar: string, startsBar: boolean, beat: number}} Frame */
/** @typedef {{kind: Row | undefined, place: number, isNewStep: boolean, key: string, bar?: string, beat?: number}} Chord */

/** @param {string} id */
function unpacked(id) {
  const text = atob(byId(id).textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @type {Row} */
export const data = byId("data") ? await unpacked("data").json() : { sets: {} };

/** @type {Map<string, Row[]>} */
const rowsByName = new Map();

/** @type {(columns: Record<string, unknown[]>) => Row[]} */
function rowsOf(columns) {
  const all = Object.entries(columns);
  return all[0][1].map((_, at) => Object.fromEntries(all.map(([key, values]) => [key, values[at]])));
}

/** The rows of a dataset, or those with a value in a column. @type {(name: string, column?: string, value?: unknown) => Row[]} */
export function rows(name, column, value) {
  if (!rowsByName.has(name)) rowsByName.set(name, rowsOf(data.sets[name]?.columns ?? { none: [] }));
  const all = rowsByName.get(name) ?? [];
  return column ? all.filter((row) => row[column] === value) : all;
}

/** @type {(name: string, column: string, value: string | number) => string} */
export function sqlOf(name, column, value) {
  const literal = typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : value;
  return `select * from (\n${data.sets[name].sql}\n) where ${column} = ${literal};`;
}

/** @type {<T>(make: () => T) => () => T} */
function once(make) {
  /** @type {ReturnType<typeof make> | undefined} */
  let made;
  return () => (made ??= make());
}

const musicNumbers = once(async () => new Uint16Array(await unpacked("music").arrayBuffer()));

/** Chords, cadences and the table of spellings; null in a page without music. @type {() => Promise<Row | null>} */
export const analysis = once(async () => {
  const all = await unpacked("analysis").json();
  if (!all.kinds) return null;
  /** @type {Record<number, Row[]>} */
  const cadences = {};
  for (const row of rowsOf(all.cadences)) {
    cadences[row.piece_id] ??= [];
    cadences[row.piece_id].push(row);
  }
  return { ...all, kinds: rowsOf(all.kinds), cadences };
});

/** A chord with no kind is "no chord". Its place is in frames. @type {(all: Row, pieceId: number) => Chord[]} */
export function chordsOf(all, pieceId) {
  const own = all.pieces[pieceId];
  const keys = new Map(own?.keys ?? []);
  const places = new Map((own?.places ?? []).map((/** @type {any[]} */ [at, bar, beat]) => [at, { bar, beat }]));
  let [parts, key] = [0, ""];
  return (own?.kinds ?? []).map((/** @type {number} */ kind, /** @type {number} */ at) => {
    parts += own.gaps[at];
    key = keys.get(at) ?? key;
    const place = parts / own.parts;
    return {
      kind: all.kinds[kind],
      place,
      isNewStep: own.steps[at] === "1",
      key,
      ...places.get(at),
    };
  });
}

/** Null if the page does not hold the piece's music. @type {(piece: Row) => Promise<Frame[] | null>} */
export async function framesOf(piece) {
  if (!data.index[piece.piece_id]) return null;
  const numbers = await musicNumbers();
  const ofChords = data.settings.vocabulary === "chords";
  const run = numbers.length / (ofChords ? 4 : 3);
  const [start, first, firstBar] = data.index[piece.piece_id];
  let ordinal = firstBar;
  return Array.from({ length: piece.tokens }, (_, at) => {
    const [word, advance, beat] = [numbers[start + at], numbers[run + start + at], numbers[2 * run + start + at]];
    const codeword = word & 4095;
    ordinal += advance;
    const bar = data.bars[piece.piece_id]?.[ordinal] ?? String(ordinal + 1);
    const token = ofChords ? numbers[3 * run + start + at] : ((codeword * 4097) >> (12 - (word >> 12))) & 4095;
    return { frame: first + at, codeword, token, bar, startsBar: !at || advance > 0, beat: beat / 100 };
  });
}

/** The index of the frame that holds a place, or of the nearest. @type {(frames: Frame[], place: number) => number} */
export const frameAt = (frames, place) => Math.min(Math.max(Math.floor(place) - frames[0].frame, 0), frames.length - 1);

/** @type {(frames: Frame[], one: Row) => {bar: string, beat: number}} */
export function barAndBeat(frames, { place, bar, beat }) {
  if (bar) return { bar, beat };
  const frame = frames[frameAt(frames, place)];
  return { bar: frame.bar, beat: Number((frame.beat + (place - frame.frame) * data.settings.frame_beats).toFixed(2)) };
}

/** @param {number} codeword */
export const spelled = (codeword) => rows("codewords")[codeword].note_names || "silence";
