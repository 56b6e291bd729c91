/** Unpacks what the views gave, and looks rows up in it. */

import { byId } from "./dom.js";

/** @typedef {Record<string, any>} Row */
/** @typedef {{frame: number, codeword: number, token: number, bar: string, startsBar: boolean, beat: number, key: string, numeral: string, chord: string}} Frame */

/** @param {string} id */
function unpacked(id) {
  const text = atob(byId(id).textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @type {Row} */
export const data = byId("data").textContent ? await unpacked("data").json() : { sets: {} };

/** @type {Map<string, Row[]>} */
const rowsByName = new Map();

/** The rows of a dataset, or those with a value in a column. @type {(name: string, column?: string, value?: unknown) => Row[]} */
export function rows(name, column, value) {
  if (!rowsByName.has(name)) {
    /** @type {[string, unknown[]][]} */
    const columns = Object.entries(data.sets[name]?.columns ?? { none: [] });
    rowsByName.set(
      name,
      columns[0][1].map((_, at) => Object.fromEntries(columns.map(([key, all]) => [key, all[at]]))),
    );
  }
  const all = rowsByName.get(name) ?? [];
  return column ? all.filter((row) => row[column] === value) : all;
}

/** @type {(name: string, column: string, value: string | number) => string} */
export function sqlOf(name, column, value) {
  const literal = typeof value === "string" ? `'${value.replaceAll("'", "''")}'` : value;
  return `select * from (\n${data.sets[name].sql}\n) where ${column} = ${literal};`;
}

/** @type {Promise<Uint16Array> | undefined} */
let music;

function musicNumbers() {
  music ??= unpacked("music")
    .arrayBuffer()
    .then((buffer) => new Uint16Array(buffer));
  return music;
}

/** The pieces that have a chord, each with its frames of it and the first of them. @type {(term: string) => Promise<Row[]>} */
export async function piecesWith(term) {
  const numbers = await musicNumbers();
  const wanted = new Set(data.terms[term]);
  const chords = numbers.subarray((3 * numbers.length) / (data.settings.vocabulary === "chords" ? 5 : 4));
  return rows("pieces").flatMap((piece) => {
    const [start, first] = data.index[piece.piece_id] ?? [chords.length, 0];
    const own = data.index[piece.piece_id] ? chords.subarray(start, start + piece.tokens) : [];
    const frames = own.filter((place) => wanted.has(place)).length;
    return frames ? [{ ...piece, frames, frame: first + own.findIndex((place) => wanted.has(place)) }] : [];
  });
}

/** Null if the page does not hold the piece's music. @type {(piece: Row) => Promise<Frame[] | null>} */
export async function framesOf(piece) {
  if (!data.index[piece.piece_id]) return null;
  const numbers = await musicNumbers();
  const ofChords = data.settings.vocabulary === "chords";
  const run = numbers.length / (ofChords ? 5 : 4);
  const [start, first, firstBar] = data.index[piece.piece_id];
  const keys = new Map(data.keys[piece.piece_id] ?? []);
  let ordinal = firstBar;
  let key = "";
  return Array.from({ length: piece.tokens }, (_, at) => {
    const [word, advance, beat, place, tones] = [0, 1, 2, 3, 4].map((part) => numbers[part * run + start + at]);
    const codeword = word & 4095;
    ordinal += advance;
    key = keys.get(first + at) ?? key;
    const bar = data.bars[piece.piece_id]?.[ordinal] ?? String(ordinal + 1);
    const [numeral, chord] = data.chords[place];
    const token = ofChords ? tones : ((codeword * 4097) >> (12 - (word >> 12))) & 4095;
    return {
      frame: first + at,
      codeword,
      token,
      bar,
      startsBar: !at || advance > 0,
      beat: beat / 100,
      key,
      numeral,
      chord,
    };
  });
}

/** @param {number} codeword */
export const spelled = (codeword) => rows("codewords")[codeword].note_names || "silence";
