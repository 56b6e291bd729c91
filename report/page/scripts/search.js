/** Finds composers, pieces and progressions as one types. */

import { address, html, link, plain } from "./dom.js";
import { chordStyle } from "./parts.js";
import { patternOf } from "./patterns.js";
import { analysis, rows, spelled } from "./store.js";

const MOST_FOUND = 12;

/** @typedef {{label: string, words: string, href: string}} Entry */

/** @type {Entry[] | undefined} */
let entries;

/** So that bwv66.6 and BWV 66.6 are the same words. @param {string} text */
const wordsOf = (text) => ` ${(plain(text).match(/\p{L}[\p{L}#]*|\d+/gu) ?? [text]).join(" ")} `;

/** @type {(label: string, more: string, href: string, after?: string) => Entry} */
const entry = (label, more, href, after = "") => ({ label: label + after, words: wordsOf(`${label} ${more}`), href });

/** @param {string} text */
const searchFor = (text) => entry(`Places with ${text}`, "", address("find", text));

/** Whole words come first, then their beginnings, then any part. @param {string} text */
function namesFor(text) {
  entries ??= [
    ...rows("composers").map((row) => entry(row.composer, "", address("composer", row.composer))),
    ...rows("codewords")
      .filter((row) => row.tokens)
      .sort((a, b) => a.rank - b.rank)
      .map((row) => entry(`${spelled(row.codeword)} ${row.chord_name ?? ""}`, "", address("codeword", row.codeword))),
    ...rows("pieces").map(({ title, composer, path, piece_id: id }) =>
      entry(`${title} (${composer})`, path, address("piece", id), chordStyle(id) === "labelled" ? ", labelled" : ""),
    ),
  ];
  const phrase = wordsOf(text);
  const words = phrase.trim().split(" ");
  const hits = entries.filter((candidate) => words.every((word) => candidate.words.includes(word)));
  const ranks = [phrase, phrase.trimEnd(), ""].map((part) => hits.filter((hit) => hit.words.includes(part)));
  return [...new Set(ranks.flat())].slice(0, MOST_FOUND);
}

/** @type {(text: string) => Promise<HTMLElement[]>} */
async function suggestions(text) {
  const table = (await analysis())?.search;
  const isKnown = Boolean(table && patternOf(text, table));
  const named = Object.keys(table?.names ?? {}).map((name) => name.replaceAll("-", " "));
  const begun = named.filter((name) => text.length > 3 && name.startsWith(plain(text)) && name !== plain(text));
  const found = [...begun.map(searchFor), ...namesFor(text)];
  const startsWithNumeral = /^[b#-]*[IViv]+(?:[^\p{L}\s.]|\s+[b#]*[IViv]+(?!\p{L}))/u.test(text);
  // C-E-G is more likely a codeword than three chords.
  const isCodeword = text.includes("-") && found[0]?.label.startsWith(`${text} `);
  const listed =
    (isKnown || startsWithNumeral) && !isCodeword
      ? [searchFor(text), ...found]
      : [...found, { ...searchFor(text), label: `Search the chords for ${text}` }];
  const links = listed.map(({ label, href }) => link(label, href));
  return isKnown || startsWithNumeral || found.length ? links : [html("span", {}, ["Nothing found."]), ...links];
}

/** @param {HTMLElement} form */
export function watchSearch(form) {
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const list = /** @type {HTMLElement} */ (form.querySelector("ul"));
  const clear = () => {
    input.value = "";
    list.replaceChildren();
  };
  let listing = Promise.resolve();
  input.addEventListener("input", () => {
    const text = input.value.trim();
    listing = (text ? suggestions(text) : Promise.resolve([])).then((items) => {
      if (input.value.trim() === text) list.replaceChildren(...items.map((item) => html("li", {}, [item])));
    });
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await listing;
    list.querySelector("a")?.click();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape") clear();
    const stops = [input, ...list.querySelectorAll("a")];
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!move) return;
    event.preventDefault();
    stops[stops.indexOf(/** @type {HTMLInputElement} */ (event.target)) + move]?.focus();
  });
  list.addEventListener("click", () => setTimeout(clear));
}
