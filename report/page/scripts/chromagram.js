/** A piece's codewords along its bars, with a cursor that follows the pointer, the keyboard and the player. */

import { address, amend, here, html, link, svg, withQuery } from "./dom.js";
import { isPlaying, play, stop } from "./player.js";
import { figure } from "./saving.js";
import { barAndBeat, data, frameAt, spelled } from "./store.js";
import { HEAD, NAMES, ROW, system } from "./system.js";

/** @typedef {import("./store.js").Frame} Frame */
/** @typedef {import("./system.js").Music} Music */

/** Where each line starts: at a barline, unless a bar is wider than the line. @type {(frames: Frame[], most: number) => number[]} */
function lineStarts(frames, most) {
  const starts = [0];
  for (let start = 0; start + most < frames.length; starts.push(start)) {
    const barline = frames.slice(start + 1, start + most + 1).findLastIndex((frame) => frame.startsBar) + 1;
    start += barline > most / 2 ? barline : most;
  }
  return starts;
}

/** @type {(music: Music, frame: Frame) => (Node | string)[]} */
function describe({ frames, chords, cadences, style, rare, spellings }, frame) {
  const chord = chords.findLast(({ place }) => place <= frame.frame);
  const key = (chord ?? chords[0])?.key;
  /** @type {string[]} */
  const names = spellings(key).names;
  const notes = names.filter((_, pitchClass) => frame.codeword & (2048 >> pitchClass)).join("-");
  const verb = style === "labelled" ? "labelled" : "heard as";
  const heard = notes && chord?.kind ? `, ${verb} ${chord.kind.chord_name}, ${chord.kind.numeral}` : "";
  /** @type {(one: import("./store.js").Row) => boolean} */
  const isInside = ({ place }) => Math.floor(place) === frame.frame;
  const more = [
    ...chords
      .filter((one) => one !== chord && isInside(one))
      .map((one) => `; ${one.kind?.numeral ?? "no chord"} on beat ${barAndBeat(frames, one).beat}`),
    ...cadences.filter(isInside).map((one) => `; ${one.analyst ? "labelled" : "estimated"} ${one.kind}`),
  ];
  return [
    `Bar ${frame.bar}, beat ${frame.beat}: ${notes || "silence"}${heard}${key ? ` in ${key}` : ""}${more.join("")}. Counted as `,
    link(spelled(frame.token), address("codeword", frame.token)),
    rare.has(frame.token) ? ", one of the piece's rarest." : ".",
  ];
}

/** `steps` leads to the hits before and after. @type {(piece: import("./store.js").Row, music: Music, width: number, startFrame: number, steps: import("./dom.js").Child) => HTMLElement} */
export function chromagram(piece, music, width, startFrame, steps) {
  const { frames, cell } = music;
  const starts = lineStarts(frames, Math.max(8, Math.floor((width - NAMES - 4) / cell)));
  const systems = starts.map((start, line) => system(music, start, starts[line + 1] ?? frames.length));
  const cursor = svg("rect", { class: "cursor", y: HEAD, width: cell, height: 12 * ROW });
  const readout = html("output", { id: "readout" });
  const button = html("button", { id: "play" }, ["Play"]);
  const sheet = html(
    "div",
    { id: "chromagram", tabindex: 0, role: "group", "aria-label": "Chromagram. Arrow keys move the cursor." },
    systems,
  );
  let chosen = 0;

  /** @param {number} at */
  const tell = (at) => readout.replaceChildren(...describe(music, frames[at]));
  /** @param {number} at */
  function choose(at) {
    chosen = Math.min(Math.max(at, 0), frames.length - 1);
    const line = starts.findLastIndex((start) => start <= chosen);
    cursor.setAttribute("x", String(NAMES + cell * (chosen - starts[line])));
    systems[line].append(cursor);
    if (sheet.isConnected) systems[line].scrollIntoView({ block: "nearest" });
    tell(chosen);
  }
  /** @param {number} at */
  function visit(at) {
    choose(at);
    amend(withQuery(address("piece", piece.piece_id, frames[chosen].frame), here().query));
  }

  for (const [line, drawn] of systems.entries()) {
    /** @param {MouseEvent} event */
    const under = ({ clientX }) => {
      const box = drawn.getBoundingClientRect();
      const x = ((clientX - box.left) * Number(drawn.getAttribute("width"))) / box.width;
      return Math.min(
        starts[line] + Math.max(Math.floor((x - NAMES) / cell), 0),
        (starts[line + 1] ?? frames.length) - 1,
      );
    };
    drawn.addEventListener("pointermove", (event) => tell(under(event)));
    drawn.addEventListener("pointerleave", () => tell(chosen));
    drawn.addEventListener("click", (event) => visit(under(event)));
  }
  sheet.addEventListener("keydown", (event) => {
    const nextBar = frames.findIndex((frame, at) => at > chosen && frame.startsBar);
    /** @type {Record<string, number>} */
    const targets = {
      ArrowLeft: chosen - 1,
      ArrowRight: chosen + 1,
      ArrowUp: frames.findLastIndex((frame, at) => at < chosen && frame.startsBar),
      ArrowDown: nextBar < 0 ? chosen : nextBar,
      Home: 0,
      End: frames.length,
    };
    if (event.altKey || !(event.key === " " || event.key in targets)) return;
    event.preventDefault();
    if (event.key === " ") button.click();
    else visit(targets[event.key]);
  });
  button.addEventListener("click", () => {
    if (isPlaying()) return stop();
    let hasBegun = false;
    const next = () => {
      const isAtEnd = chosen === frames.length - 1;
      if (hasBegun && isAtEnd) return null;
      choose(hasBegun ? chosen + 1 : isAtEnd ? 0 : chosen);
      hasBegun = true;
      return frames[chosen].codeword;
    };
    button.textContent = "Stop";
    play(Math.min(Math.max(0.5 * data.settings.frame_beats, 0.05), 2), next, () => button.replaceChildren("Play"));
  });
  choose(frameAt(frames, startFrame));
  const chords = music.chords.length ? ` Below are the ${music.style} chords, their keys and the cadences.` : "";
  const caption = `A column is a frame, with the pitch classes that sound in it; the rarest are shaded orange.${chords}`;
  return html("div", {}, [
    html("div", { class: "controls" }, [steps, button, readout]),
    figure(`chromagram-${piece.piece_id}`, `${piece.composer}: ${piece.title}`, sheet, caption),
  ]);
}
