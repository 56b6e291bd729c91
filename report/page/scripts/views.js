/** A composer, a piece, a codeword, a chord and a ranking, each as a list of elements. */

import { chromagram } from "./chromagram.js";
import { address, byId, html, link, note, number, percent, signed } from "./dom.js";
import { piecesPlot, sharePlot } from "./plots.js";
import { data, framesOf, piecesWith, rows, spelled, sqlOf } from "./store.js";
import { sqlBox, table } from "./tables.js";

/** @typedef {import("./tables.js").Column} Column */
/** @typedef {import("./dom.js").Child} Child */

/** @param {string} text */
const heading = (text) => html("h2", { tabindex: -1 }, [text]);
/** @param {string} name */
const composerLink = (name) => link(name, address("composer", name));
/** @param {number} codeword */
const codewordLink = (codeword) => link(spelled(codeword), address("codeword", codeword));
/** @type {(title: string, key: string, digits?: number) => Column} */
const numbers = (title, key, digits = 0) => [title, (row) => number(row[key], digits), key];
/** @param {Record<string, Child>} pairs */
const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    Object.entries(pairs).map(
      ([name, value]) => value && html("div", {}, [html("dt", {}, [name]), html("dd", {}, [value])]),
    ),
  );
/** @param {Child[]} items */
const warnings = (items) =>
  items.some(Boolean) &&
  html("aside", {}, [
    html(
      "ul",
      {},
      items.map((item) => item && html("li", {}, [item])),
    ),
  ]);
/** @type {(title: string, columns: Column[], name: string, column: string, value: string | number) => HTMLElement} */
const lookedUp = (title, columns, name, column, value) =>
  table(title, columns, rows(name, column, value), sqlOf(name, column, value));
/** @param {string} what */
const missing = (what) => [
  heading("Not in this page"),
  note(`No analysed ${what} has this address.`),
  ...data.limits.map(note),
];

/** @type {Column[]} */
const CODEWORD_COLUMNS = [
  ["notes", (row) => codewordLink(row.codeword)],
  ["kind", (row) => data.kinds[row.codeword]],
];

/** @param {Record<string, any>} piece */
const cautions = (piece) =>
  [piece.off_grid && "live", piece.duplicate_of && "repeat", piece.doubts && "doubts"].filter(Boolean).join(", ");

/** @type {(name: string) => Child[]} */
export function composerView(name) {
  const [composer] = rows("composers", "composer", name);
  if (!composer) return missing("composer");
  const pieces = rows("pieces", "composer", name).sort((a, b) => b.richness - a.richness);
  const ranked = rows("composers").filter((row) => row.richness !== null);
  const of = `of ${number(composer.pieces)} pieces`;
  return [
    heading(name + (composer.birth || composer.death ? ` (${composer.birth ?? "?"}–${composer.death ?? "?"})` : "")),
    facts({
      richness: composer.richness !== null && signed(composer.richness),
      "95% interval":
        composer.low !== null &&
        composer.pieces >= data.fewestForInterval &&
        `${signed(composer.low)} to ${signed(composer.high)}`,
      rank: composer.richness !== null && `${ranked.indexOf(composer) + 1} of ${number(ranked.length)}`,
      "paper's scale": signed(composer.published_richness),
      pieces: number(composer.pieces),
      "length L": number(composer.tokens),
      "vocabulary V": number(composer.types),
      entropy: number(composer.entropy, 2),
    }),
    sqlBox(sqlOf("composers", "composer", name)),
    warnings([
      composer.off_grid > 0 && `Live playing: ${number(composer.off_grid)} ${of}. It inflates the vocabulary.`,
      composer.repeats > 0 && `Repeated music: ${number(composer.repeats)} ${of}.`,
      composer.doubtful_scores > 0 && `Scores read with doubts: ${number(composer.doubtful_scores)} ${of}.`,
      composer.tokens < data.solidLength && `Under ${number(data.solidLength)} tokens is too little music to rank by.`,
    ]),
    html("div", { class: "columns" }, [
      pieces.length > 0 &&
        html("section", {}, [
          html("h3", {}, ["Pieces by length and vocabulary"]),
          piecesPlot(pieces, data.fit),
          note("The line is Heaps' law for all pieces of the corpus. Orange marks live playing, repeats and doubts."),
        ]),
      html("div", {}, [
        lookedUp(
          "Distinctive codewords",
          [...CODEWORD_COLUMNS, numbers("tokens", "tokens"), numbers("z", "z_score", 1)],
          "typical",
          "composer",
          name,
        ),
        lookedUp(
          "Nearest composers",
          [["composer", (row) => composerLink(row.other_composer)], numbers("distance", "distance", 3)],
          "nearest",
          "composer",
          name,
        ),
      ]),
    ]),
    table(
      pieces.length < composer.pieces ? `${number(pieces.length)} ${of}` : "Pieces",
      [
        ["title", (row) => link(row.title, address("piece", row.piece_id))],
        ["key", (row) => data.homes[row.piece_id] ?? row.key_name],
        ["year", (row) => String(row.year ?? "–"), "year"],
        numbers("L", "tokens"),
        numbers("V", "types"),
        ["richness", (row) => signed(row.richness), "richness"],
        ["caution", cautions],
      ],
      pieces,
      sqlOf("pieces", "composer", name),
    ),
  ];
}

/** @type {(id: string, frame?: string) => Promise<Child[]>} */
export async function pieceView(id, frame) {
  const [piece] = rows("pieces", "piece_id", Number(id));
  if (!piece) return missing("piece");
  const frames = await framesOf(piece);
  /** @param {number} codeword */
  const firstPlace = (codeword) => {
    const found = frames?.find(({ token }) => token === codeword);
    return found ? link(`bar ${found.bar}`, address("piece", id, found.frame)) : "";
  };
  const width = byId("home").parentElement?.clientWidth ?? 600;
  return [
    heading(piece.title),
    facts({
      composer: composerLink(piece.composer),
      year: piece.year && String(piece.year),
      key: data.homes[id] ? `${data.homes[id]} (from the labels)` : piece.key_name,
      "length L": number(piece.tokens),
      "vocabulary V": number(piece.types),
      richness: signed(piece.richness),
      chords: data.keys[id] && (data.analysts[id] ?? "a model's estimates"),
    }),
    note(piece.path),
    sqlBox(sqlOf("pieces", "piece_id", piece.piece_id)),
    warnings([
      piece.off_grid && "Its notes ignore the beat grid, as live playing does, so its bars are not the music's.",
      piece.doubts && `It was read with doubts: ${piece.doubts}.`,
      piece.duplicate_of && link("It repeats another piece.", address("piece", piece.duplicate_of)),
    ]),
    ...(frames && data.keys[id] ? [] : data.limits.map(note)),
    frames &&
      lookedUp(
        "Its rarest codewords in the corpus, shaded below",
        [...CODEWORD_COLUMNS, ["first in", (row) => firstPlace(row.codeword)]],
        "rarest",
        "piece_id",
        piece.piece_id,
      ),
    frames && chromagram(piece.piece_id, frames, width, Number(frame) || 0),
    frames &&
      sqlBox(
        "select frame, bar, beat, codeword, key_name, numeral\nfrom codewords\njoin frame_positions using (piece_id, frame)\n" +
          `join chords using (piece_id, frame)\nwhere piece_id = ${piece.piece_id} order by frame;`,
      ),
  ];
}

/** @type {(text: string) => Child[]} */
export function codewordView(text) {
  const [word] = rows("codewords", "codeword", Number(text));
  if (!word) return missing("codeword");
  const shares = new Map(rows("eras", "codeword", word.codeword).map((row) => [row.half_century, row.share]));
  const eras = [...new Set(rows("eras").map((row) => row.half_century))].sort((a, b) => a - b);
  /** @type {Column[]} */
  const places = [
    ["piece", (row) => rows("pieces", "piece_id", row.piece_id)[0]?.title ?? `piece ${row.piece_id}`],
    [
      "composer",
      (row) => rows("pieces", "piece_id", row.piece_id).map((piece) => composerLink(piece.composer))[0] ?? "",
    ],
    ["first in", (row) => link(`bar ${row.bar}, beat ${row.beat}`, address("piece", row.piece_id, row.frame))],
    numbers("times", "times"),
  ];
  return [
    heading(spelled(word.codeword) + (word.chord_name && word.codeword ? `: ${word.chord_name}` : "")),
    facts({
      tokens: number(word.tokens ?? 0),
      share: percent(word.share),
      rank: number(word.rank),
    }),
    data.settings.transpose && note("After each piece is moved to C major or A minor."),
    html("div", { class: "columns" }, [
      html("section", {}, [
        html("h3", {}, ["Share over time"]),
        shares.size ? sharePlot(eras, shares) : note("No dated piece has it."),
        note("A piece with no year of its own has its composer's."),
        sqlBox(sqlOf("eras", "codeword", word.codeword)),
      ]),
      lookedUp(
        "Who uses it most",
        [
          ["composer", (row) => composerLink(row.composer)],
          numbers("tokens", "tokens"),
          ["share", (row) => percent(row.share), "share"],
        ],
        "users",
        "codeword",
        word.codeword,
      ),
    ]),
    data.sets.places && lookedUp("The pieces that have it most", places, "places", "codeword", word.codeword),
  ];
}

/** @type {(term: string) => Promise<Child[]>} */
export async function chordView(term) {
  if (!Object.hasOwn(data.terms, term)) return missing("chord");
  const names = data.terms[term].map((/** @type {number} */ place) => `('${data.chords[place].join("', '")}')`);
  const sql = `select piece_id, count(*) as frames from chords\nwhere (numeral, chord_name) in (${names.join(", ")})\ngroup by 1;`;
  const pieces = (await piecesWith(term)).sort((a, b) => b.frames - a.frames);
  /** @type {Column[]} */
  const columns = [
    ["piece", (row) => link(row.title, address("piece", row.piece_id, row.frame))],
    ["composer", (row) => composerLink(row.composer)],
    numbers("frames", "frames"),
  ];
  return [
    heading(`The chord ${term}`),
    table("The pieces that have it most", columns, pieces, sql),
    note(`${data.whose} A title leads to the first place. \`chromadb find\` searches for progressions.`),
    ...data.limits.map(note),
  ];
}

/** @param {string} chosen */
export function tagSwitch(chosen) {
  const tags = [...new Set(rows("groups").map((row) => row.tag))];
  const select = /** @type {HTMLSelectElement} */ (
    html(
      "select",
      {},
      tags.map((tag) => html("option", {}, [tag])),
    )
  );
  select.value = chosen;
  select.addEventListener("change", () => {
    location.hash = select.value === "composer" ? "#ranking" : address("by", select.value);
    select.value = chosen;
  });
  return html("p", {}, [html("label", {}, ["Rank by ", select])]);
}

/** @type {(tag: string) => Child[]} */
export function rankingView(tag) {
  /** @type {Column[]} */
  const columns = [
    [tag, (row) => (tag === "composer" ? composerLink(row.value) : row.value)],
    numbers("pieces", "pieces"),
    numbers("composers", "composers"),
    numbers("L", "tokens"),
    numbers("V", "types"),
    numbers(`V in ${number(data.settings.rarefaction_tokens)}`, "rarefied_types", 1),
    numbers("entropy", "entropy", 2),
    ["richness", (row) => signed(row.published_richness), "published_richness"],
  ];
  return [
    heading(`Ranking by ${tag}`),
    tagSwitch(tag),
    lookedUp("Groups", columns, "groups", "tag", tag),
    note(
      "Richness is on the paper's scale. Pooling many composers raises it. At most the 300 longest groups are listed.",
    ),
  ];
}
