/** Finds composers, pieces and chords as one types. */

import { address, html, link, plain } from "./dom.js";
import { data, rows, spelled } from "./store.js";

const MOST_FOUND = 12;

/** @type {{label: string, words: string, href: string}[] | undefined} */
let entries;

/** @type {(label: string, more: string, href: string) => {label: string, words: string, href: string}} */
const entry = (label, more, href) => ({ label, words: plain(`${label} ${more}`), href });

/** In numerals and symbols case matters, and in names it does not. @param {string} text */
function chordsFor(text) {
  const signs = text.replaceAll("♭", "b").replaceAll("♯", "#");
  const typed = signs.replace(/(?<=[iv])o/, "°").replace(/(?<=\d)\/(?=\d)/, "");
  const fits = (/** @type {string} */ term) => term === typed || (text.length > 3 && term.startsWith(plain(text)));
  return Object.keys(data.terms)
    .filter(fits)
    .map((term) => entry(`the chord ${term}`, "", address("chord", term)));
}

/** @param {string} text */
function found(text) {
  entries ??= [
    ...rows("composers").map((row) => entry(row.composer, "", address("composer", row.composer))),
    ...rows("codewords")
      .filter((row) => row.tokens)
      .sort((a, b) => a.rank - b.rank)
      .map((row) => entry(`${spelled(row.codeword)} ${row.chord_name ?? ""}`, "", address("codeword", row.codeword))),
    ...rows("pieces").map((row) => entry(`${row.title} (${row.composer})`, row.path, address("piece", row.piece_id))),
  ];
  const phrase = plain(text);
  const words = phrase.split(" ");
  const hits = entries.filter((candidate) => words.every((word) => candidate.words.includes(word)));
  const inOrder = hits.filter((hit) => ` ${hit.words}`.includes(` ${phrase}`));
  return [...chordsFor(text), ...new Set([...inOrder, ...hits])].slice(0, MOST_FOUND);
}

/** @param {HTMLElement} form */
export function watchSearch(form) {
  const input = /** @type {HTMLInputElement} */ (form.querySelector("input"));
  const list = /** @type {HTMLElement} */ (form.querySelector("ul"));
  const clear = () => {
    input.value = "";
    list.replaceChildren();
  };
  input.addEventListener("input", () => {
    const text = input.value.trim();
    const links = text ? found(text).map(({ label, href }) => link(label, href)) : [];
    list.replaceChildren(
      ...(links.length || !text ? links : [html("span", {}, ["Nothing found."])]).map((item) => html("li", {}, [item])),
    );
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    list.querySelector("a")?.click();
  });
  form.addEventListener("keydown", ({ key }) => key === "Escape" && clear());
  list.addEventListener("click", () => setTimeout(clear));
}
