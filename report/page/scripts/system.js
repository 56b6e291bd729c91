/** One line of a chromagram, with every chord, key and cadence at its own place. */

import { svg, widthOf } from "./dom.js";
import { frameAt } from "./store.js";
import { cadenceName } from "./strip.js";

/**
 * @typedef {object} Music
 * @property {import("./store.js").Frame[]} frames
 * @property {import("./store.js").Chord[]} chords
 * @property {import("./store.js").Row[]} cadences
 * @property {string} style Whether the chords are labelled or estimated.
 * @property {number} cell The width of a frame.
 * @property {Set<number>} rare
 * @property {(key?: string) => import("./store.js").Row} spellings Those of the home key, if none is given.
 * @property {import("./hits.js").Hit} [hit]
 */

export const [ROW, NAMES, HEAD] = [10, 22, 16];
const [LINE, FOOT] = [12, HEAD + 12 * ROW];

/** Each goes on the first line that has room for it. @type {(labels: [number, string, string][], top: number, width: number) => [SVGElement[], number]} */
function stacked(labels, top, width) {
  /** @type {number[]} */
  const rooms = [];
  const texts = labels.map(([x, text, kind]) => {
    const wide = widthOf(text, "600 10px");
    const left = Math.min(x, width - wide);
    const line = [...rooms, -Infinity].findIndex((room) => room <= left);
    rooms[line] = left + wide + 4;
    return svg("text", { class: kind, x: left, y: top + LINE * (line + 1) }, [text]);
  });
  return [texts, top + LINE * rooms.length];
}

/** Of the frames from `start` up to `end`. @type {(music: Music, start: number, end: number) => SVGElement} */
export function system({ frames: all, cell, chords, cadences, style, rare, spellings, hit }, start, end) {
  const frames = all.slice(start, end);
  const width = Math.max(NAMES + cell * frames.length + 2, 80);
  /** @param {number} place */
  const x = (place) => NAMES + cell * Math.min(Math.max(place - frames[0].frame, 0), frames.length);
  /** @type {(one: import("./store.js").Row) => boolean} */
  const isHere = ({ place }) => frameAt(all, place) >= start && frameAt(all, place) < end;
  /** @type {(kind: string, from: number, to: number) => SVGElement} */
  const shade = (kind, from, to) =>
    svg("rect", { class: kind, x: x(from), y: HEAD, width: x(to) - x(from), height: 12 * ROW });
  const marks = [shade("paper", 0, Infinity)];
  if (hit && x(hit.lastPlace + 1) > x(hit.place)) marks.push(shade("hit", hit.place, hit.lastPlace + 1));
  let [notes, barlines, barRoom] = ["", "", 0];
  for (const { frame, token, startsBar, bar, codeword } of frames) {
    if (rare.has(token)) marks.push(shade("rare", frame, frame + 1));
    if (startsBar) barlines += `M${x(frame)} ${HEAD - 10}V${FOOT}`;
    if (startsBar && x(frame) >= barRoom && x(frame) + 2 + widthOf(bar, "10px") < width) {
      marks.push(svg("text", { x: x(frame) + 2, y: HEAD - 3 }, [bar]));
      barRoom = x(frame) + widthOf(bar, "10px") + 6;
    }
    for (let pitchClass = 0; pitchClass < 12; pitchClass++) {
      if (codeword & (2048 >> pitchClass))
        notes += `M${x(frame) + 1} ${HEAD + (11 - pitchClass) * ROW + 1}h${cell - 1}v${ROW - 1}h${1 - cell}z`;
    }
  }
  const held = chords.findLast((chord) => frameAt(all, chord.place) < start);
  const own = chords.filter(isHere);
  if (held?.kind && own[0]?.place !== frames[0].frame) own.unshift(held);
  const shown = own.filter(
    (chord, at) =>
      !at || style === "labelled" || chord.kind?.numeral !== own[at - 1].kind?.numeral || chord.key !== own[at - 1].key,
  );
  for (const chord of shown) barlines += `M${x(chord.place)} ${FOOT}v3`;
  /** @type {(chord: import("./store.js").Chord) => string} */
  const inHit = ({ place }) => (hit && place >= hit.place && place <= hit.lastPlace ? " found" : "");
  /** @type {[number, string, string][][]} */
  const layers = [
    shown.map((chord) => [x(chord.place), chord.kind?.numeral ?? "N.C.", `numeral ${style}${inHit(chord)}`]),
    shown
      .filter((chord, at) => chord.key && chord.key !== shown[at - 1]?.key)
      .map((chord) => [x(chord.place), chord.key, "key"]),
    cadences
      .filter(isHere)
      .map((one) => [x(one.place), cadenceName(one), `cadence ${one.analyst ? "labelled" : "estimated"}`]),
  ];
  let bottom = FOOT + 1;
  for (const layer of layers) {
    const [texts, next] = stacked(layer, bottom, width);
    marks.push(...texts);
    bottom = next;
  }
  const { names, scale } = spellings();
  for (const at of scale) marks.push(svg("text", { class: "pitch", x: 2, y: HEAD + (12 - at) * ROW - 2 }, [names[at]]));
  marks.push(svg("path", { class: "notes", d: notes }), svg("path", { class: "barline", d: barlines }));
  return svg("svg", { class: "system drawn", width, height: bottom + 4, viewBox: `0 0 ${width} ${bottom + 4}` }, marks);
}
