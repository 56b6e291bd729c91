/** A composer, a codeword and a ranking, each as a list of elements. */

import { address, html, link, note, number, percent, signed } from "./dom.js";
import {
  CHORDS_COLUMN,
  CODEWORD_COLUMNS,
  composerLink,
  facts,
  heading,
  lookedUp,
  missing,
  numbers,
  styled,
  warnings,
} from "./parts.js";
import { piecesPlot, sharePlot } from "./plots.js";
import { figure } from "./saving.js";
import { data, rows, spelled, sqlOf } from "./store.js";
import { sqlBox, table } from "./tables.js";

/** @typedef {import("./tables.js").Column} Column */
/** @typedef {import("./dom.js").Child} Child */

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
          figure(
            "pieces",
            name,
            piecesPlot(pieces, data.fit),
            "A point is a piece, and the line is Heaps' law for all pieces of the corpus. Orange marks live playing, repeats and doubts.",
          ),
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
        ["key", ({ piece_id: id }) => styled(data.homes[id][0], data.homes[id][1] === "estimated" ? "estimated" : "")],
        CHORDS_COLUMN,
        ["year", (row) => String(row.year ?? "–"), "year"],
        numbers("L", "tokens"),
        numbers("V", "types"),
        ["richness", (row) => signed(row.richness), "richness"],
        ["caution", cautions],
      ],
      pieces,
      sqlOf("pieces", "composer", name),
    ),
    note("A key in italics is an estimate."),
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
        shares.size
          ? figure(
              "share",
              spelled(word.codeword),
              sharePlot(eras, shares),
              "Its share of all tokens. A piece with no year of its own has its composer's.",
            )
          : note("No dated piece has it."),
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

/** As in the figure of `report --by`. @type {(tag: string) => Child[]} */
function groupMeans(tag) {
  const means = rows("means", "tag", tag);
  const measures = { richness: "Richness", entropy: "Entropy", filling: "Filling" };
  const unit = means[0]?.unit === "composer" ? "a composer's mean over their pieces" : "a piece";
  const tables = Object.entries(measures).map(([measure, title]) => {
    /** Entropy and filling lie between 0 and 12. @param {number | null} end */
    const possible = (end) => (end === null || measure === "richness" ? end : Math.min(Math.max(end, 0), 12));
    const own = means
      .filter((row) => row.measure === measure)
      .map((row) => ({ ...row, low: possible(row.low), high: possible(row.high) }));
    return table(
      `${title} of pieces`,
      [[tag, (row) => row.value], numbers("mean", "mean", 2), numbers("95% from", "low", 2), numbers("to", "high", 2)],
      own,
    );
  });
  return [
    html("div", { class: "columns thirds" }, tables),
    note(`Each value in a mean is ${unit}. An interval needs three.`),
  ];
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
    ...groupMeans(tag),
  ];
}
