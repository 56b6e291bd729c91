/** What several views are made of. */

import { address, html, link, note, number } from "./dom.js";
import { data, rows, spelled, sqlOf } from "./store.js";
import { table } from "./tables.js";

/** @typedef {import("./tables.js").Column} Column */
/** @typedef {import("./dom.js").Child} Child */

/** @param {string} text */
export const heading = (text) => html("h2", { tabindex: -1 }, [text]);
/** @param {string} name */
export const composerLink = (name) => link(name, address("composer", name));
/** @param {number} codeword */
export const codewordLink = (codeword) => link(spelled(codeword), address("codeword", codeword));
/** @type {(title: string, key: string, digits?: number) => Column} */
export const numbers = (title, key, digits = 0) => [title, (row) => number(row[key], digits), key];
/** @param {Record<string, Child>} pairs */
export const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    Object.entries(pairs).map(
      ([name, value]) => value && html("div", {}, [html("dt", {}, [name]), html("dd", {}, [value])]),
    ),
  );
/** @param {Child[]} items */
export const warnings = (items) =>
  items.some(Boolean) &&
  html("aside", {}, [
    html(
      "ul",
      {},
      items.map((item) => item && html("li", {}, [item])),
    ),
  ]);
/** @type {(title: string, columns: Column[], name: string, column: string, value: string | number) => HTMLElement} */
export const lookedUp = (title, columns, name, column, value) =>
  table(title, columns, rows(name, column, value), sqlOf(name, column, value));
/** @param {string} what */
export const missing = (what) => [
  heading("Not in this page"),
  note(`No analysed ${what} has this address.`),
  ...data.limits.map(note),
];

/** @type {Column[]} */
export const CODEWORD_COLUMNS = [
  ["notes", (row) => codewordLink(row.codeword)],
  ["kind", (row) => data.kinds[row.codeword]],
];

/** Whether a piece's chords are labelled or estimated; empty if the page has none. @param {number} pieceId */
export const chordStyle = (pieceId) =>
  data.analysts[pieceId] === undefined ? "" : data.analysts[pieceId] ? "labelled" : "estimated";

/** @type {(text: string, style: string) => HTMLElement} */
export const styled = (text, style) => html("span", { class: style }, [text]);

/** @type {Column} */
export const CHORDS_COLUMN = ["chords", (row) => styled(chordStyle(row.piece_id), chordStyle(row.piece_id))];
