/** The view of one piece. */

import { chromagram } from "./chromagram.js";
import { address, byId, here, html, link, note, number, signed, withQuery } from "./dom.js";
import {
  CODEWORD_COLUMNS,
  chordStyle,
  composerLink,
  facts,
  heading,
  lookedUp,
  missing,
  styled,
  warnings,
} from "./parts.js";
import { placeAddress, placesOf } from "./places.js";
import { figure } from "./saving.js";
import { analysis, chordsOf, data, framesOf, rows, sqlOf } from "./store.js";
import { strip } from "./strip.js";
import { sqlBox } from "./tables.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {import("./store.js").Row} Row */

/** @type {(piece: Row) => Record<string, Child>} */
function keyFacts(piece) {
  const [home, whose] = data.homes[piece.piece_id];
  /** @param {string} key */
  const sounding = (key) =>
    `${("C D EF G A B".indexOf(key[0]) + 24 + key.split("#").length - key.split("b").length) % 12}${key.slice(-5)}`;
  const isMoved = data.settings.transpose && data.settings.transpose_to === "piece";
  return {
    key: `${home} (${whose})`,
    "transposed from": isMoved && sounding(home) !== sounding(piece.key_name) && piece.key_name,
  };
}

/** @type {(text: string, places: Row[], turn: number) => HTMLElement} */
const hitSteps = (text, places, turn) =>
  html("nav", { id: "hits", "aria-label": "Places found" }, [
    turn > 0 && html("a", { id: "previous", href: placeAddress(text, places[turn - 1], turn - 1) }, ["← Previous"]),
    link(`${text}: ${number(turn + 1)} of ${number(places.length)}`, address("find", text)),
    turn + 1 < places.length &&
      html("a", { id: "next", href: placeAddress(text, places[turn + 1], turn + 1) }, ["Next →"]),
    html("span", {}, [places[turn].piece.title]),
  ]);

/** @type {(piece: Row, frames: import("./store.js").Frame[], all: Row, startFrame: number) => Promise<Child[]>} */
async function musicOf(piece, frames, all, startFrame) {
  const [id, width, { query }] = [piece.piece_id, byId("home").parentElement?.clientWidth ?? 600, here()];
  const [text, turn] = [query.get("find") ?? "", Number(query.get("hit")) - 1];
  const places = (text && (await placesOf(text))) || [];
  const chords = chordsOf(all, id);
  const music = {
    frames,
    chords,
    // Labels between the beats need room.
    cell: data.analysts[id] ? Math.min(Math.max(Math.round((24 * chords.length) / frames.length), 12), 36) : 12,
    cadences: all.cadences[id] ?? [],
    style: chordStyle(id),
    rare: new Set(rows("rarest", "piece_id", id).map((row) => row.codeword)),
    spellings: (/** @type {string=} */ key) => all.spellings[key || data.homes[id][0]],
    hit: places[turn]?.piece_id === id ? places[turn] : undefined,
  };
  /** @param {number} frame */
  const addressOf = (frame) => withQuery(address("piece", id, frame), query);
  /** @param {number} codeword */
  const firstPlace = (codeword) => {
    const found = frames.find(({ token }) => token === codeword);
    return found ? link(`bar ${found.bar}`, addressOf(found.frame)) : "";
  };
  const analyst = music.cadences[0]?.analyst;
  const cadences = analyst ? `labelled by ${analyst}` : "which the model has estimated";
  const caption = `Keys along the bars, with small letters for minor. Dots are cadences, ${cadences}: blue for PAC, orange for HC and grey for others.`;
  return [
    music.chords.length + music.cadences.length > 0 &&
      figure(`keys-${id}`, `${piece.composer}: ${piece.title}`, strip(music, width, addressOf), caption),
    chromagram(piece, music, width, startFrame, music.hit ? hitSteps(text, places, turn) : null),
    lookedUp(
      "Rarest codewords",
      [...CODEWORD_COLUMNS, ["first in", (row) => firstPlace(row.codeword)]],
      "rarest",
      "piece_id",
      id,
    ),
    sqlBox(
      "select frame, bar, beat, codeword, key_name, numeral\nfrom codewords\njoin frame_positions using (piece_id, frame)\n" +
        `join chords using (piece_id, frame)\nwhere piece_id = ${id} order by frame;`,
    ),
  ];
}

/** @type {(id: string, frame?: string) => Promise<Child[]>} */
export async function pieceView(id, frame) {
  const [piece] = rows("pieces", "piece_id", Number(id));
  if (!piece) return missing("piece");
  const [frames, all] = await Promise.all([framesOf(piece), analysis()]);
  const style = chordStyle(piece.piece_id);
  return [
    heading(piece.title),
    facts({
      composer: composerLink(piece.composer),
      year: piece.year && String(piece.year),
      ...keyFacts(piece),
      "length L": number(piece.tokens),
      "vocabulary V": number(piece.types),
      richness: signed(piece.richness),
      chords: style && styled(data.analysts[id] ? `labelled by ${data.analysts[id]}` : "a model's estimates", style),
    }),
    note(piece.path),
    sqlBox(sqlOf("pieces", "piece_id", piece.piece_id)),
    warnings([
      piece.off_grid && "Its notes ignore the beat grid, as live playing does, so its bars are not the music's.",
      piece.doubts && `It was read with doubts: ${piece.doubts}.`,
      piece.duplicate_of && link("It repeats another piece.", address("piece", piece.duplicate_of)),
    ]),
    ...(frames && style ? [] : data.limits.map(note)),
    ...(frames && all ? await musicOf(piece, frames, all, Number(frame) || 0) : []),
  ];
}
