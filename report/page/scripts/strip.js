/** A whole piece on one line: its keys and cadences, each of which leads to its bar. */

import { svg, widthOf } from "./dom.js";
import { frameAt } from "./store.js";

/** @typedef {import("./store.js").Row} Row */

const [BAND_TOP, BAND_HEIGHT, STRIP_HEIGHT] = [26, 24, 66];

/** Keys a fifth apart have like colours. @type {(key: string) => string} */
function colourOf(key) {
  const sharps = key.split(" ")[0].slice(1).length * (key[1] === "b" ? -1 : 1);
  const fifths = "FCGDAEB".indexOf(key[0]) + 7 * sharps - (key.endsWith("minor") ? 3 : 0);
  return `hsl(${160 + 50 * fifths} 55% ${key.endsWith("minor") ? 70 : 84}%)`;
}

/** @param {Row} cadence */
export const cadenceName = (cadence) => cadence.kind + (cadence.analyst ? "" : "?");

/** @type {(music: import("./system.js").Music, width: number, addressOf: (frame: number) => string) => SVGElement} */
export function strip({ frames, chords, cadences, style }, width, addressOf) {
  /** @param {number} place */
  const x = (place) =>
    6 + ((width - 12) * Math.min(Math.max(place - frames[0].frame, 0), frames.length)) / frames.length;
  /** @type {[number, SVGElement][]} */
  const stops = [];
  /** @type {SVGElement[]} */
  const labels = [];
  const rooms = new Map();
  /** A label is left out if it would touch the one before, or pass `end`. @type {(text: string, left: number, y: number, end: number, kind: string) => void} */
  const label = (text, left, y, end, kind) => {
    const right = left + widthOf(text, "600 11px");
    if (left < (rooms.get(y) ?? 0) || right > end) return;
    rooms.set(y, right + 4);
    labels.push(svg("text", { x: left, y, class: kind }, [text]));
  };
  /** @type {(place: number, about: string, mark: SVGElement) => void} */
  const stop = (place, about, mark) => {
    const { frame, bar } = frames[frameAt(frames, place)];
    stops.push([
      place,
      svg("a", { href: addressOf(frame), tabindex: -1, "aria-label": `${about}\nbar ${bar}` }, [mark]),
    ]);
  };
  const starts = chords.filter((chord, at) => chord.key && chord.key !== chords[at - 1]?.key);
  for (const [at, { key, place }] of starts.entries()) {
    const [left, right] = [x(at ? place : 0), x(starts[at + 1]?.place ?? Infinity)];
    stop(
      place,
      key,
      svg("rect", { x: left, y: BAND_TOP, width: right - left, height: BAND_HEIGHT, fill: colourOf(key) }),
    );
    const brief = key.endsWith("minor") ? key.split(" ")[0].toLowerCase() : key.split(" ")[0];
    for (const text of [key, brief]) label(text, left + 2, BAND_TOP + 16, right, style);
  }
  for (const cadence of cadences) {
    const kind = cadence.analyst ? "labelled" : "estimated";
    stop(
      cadence.place,
      `${cadence.kind}, ${kind}`,
      svg("circle", { cx: x(cadence.place), cy: 19, r: 4, class: `${kind} ${cadence.kind}` }),
    );
    const half = widthOf(cadenceName(cadence), "600 11px") / 2;
    label(cadenceName(cadence), Math.min(Math.max(x(cadence.place) - half, 0), width - 2 * half - 1), 11, width, kind);
  }
  const bars = frames.filter((frame) => frame.startsBar);
  const every = 4 * Math.ceil((bars.length * 12) / width);
  for (const bar of bars.filter((_, at) => at % every === 0)) label(bar.bar, x(bar.frame), STRIP_HEIGHT - 3, width, "");
  const marks = stops.sort((a, b) => a[0] - b[0]).map(([, mark]) => mark);
  marks[0]?.setAttribute("tabindex", "0");
  const about = {
    id: "strip",
    class: "drawn points",
    role: "group",
    "aria-label": "Keys and cadences. Arrow keys move along them.",
  };
  return svg("svg", { ...about, width, viewBox: `0 0 ${width} ${STRIP_HEIGHT}` }, [...marks, ...labels]);
}
