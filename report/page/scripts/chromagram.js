/** A piece's codewords along its bars, with a cursor that follows the pointer, the keyboard and the player. */

import { address, html, link, svg } from "./dom.js";
import { isPlaying, play, stop } from "./player.js";
import { data, rows, spelled } from "./store.js";

/** @typedef {import("./store.js").Frame} Frame */

const [CELL, ROW, NAMES, HEAD, LINE] = [12, 10, 22, 28, 12];

/** @type {(frames: Frame[], rare: Set<number>, homeKey: string) => SVGElement} */
function system(frames, rare, homeKey) {
  const width = NAMES + CELL * frames.length + 2;
  const numeralRoom = [0, 0, 0];
  const marks = [svg("rect", { class: "paper", x: NAMES, y: HEAD, width: CELL * frames.length, height: 12 * ROW })];
  let [notes, barlines, barRoom, keyRoom, key] = ["", "", 0, 0, ""];
  for (const [at, frame] of frames.entries()) {
    const x = NAMES + CELL * at;
    if (rare.has(frame.token)) marks.push(svg("rect", { class: "rare", x, y: HEAD, width: CELL, height: 12 * ROW }));
    if (frame.startsBar) barlines += `M${x} ${HEAD - 10}V${HEAD + 12 * ROW}`;
    if (frame.startsBar && x >= barRoom && x + 6 * frame.bar.length < width) {
      marks.push(svg("text", { x: x + 2, y: HEAD - 3 }, [frame.bar]));
      barRoom = x + 7 * frame.bar.length + 6;
    }
    if (frame.key !== key && x >= keyRoom && (!at || x + 48 < width)) {
      marks.push(svg("text", { class: "key", x, y: 11 }, [frame.key]));
      [key, keyRoom] = [frame.key, x + 48];
    }
    const line = numeralRoom.findIndex((room) => room <= x);
    if (frame.numeral && frame.numeral !== frames[at - 1]?.numeral && line >= 0) {
      const left = Math.min(x + 1, width - 6 * frame.numeral.length);
      marks.push(svg("text", { class: "numeral", x: left, y: HEAD + 12 * ROW + LINE * (line + 1) }, [frame.numeral]));
      numeralRoom[line] = x + 6 * frame.numeral.length + 5;
    }
    for (let pitchClass = 0; pitchClass < 12; pitchClass++) {
      if (frame.codeword & (2048 >> pitchClass))
        notes += `M${x + 1} ${HEAD + (11 - pitchClass) * ROW + 1}h${CELL - 1}v${ROW - 1}h${1 - CELL}z`;
    }
  }
  const { names, scale } = data.spellings[homeKey];
  for (const at of scale) marks.push(svg("text", { x: 4, y: HEAD + (12 - at) * ROW - 1 }, [names[at]]));
  const height = HEAD + 12 * ROW + LINE * numeralRoom.filter(Boolean).length + 4;
  marks.push(svg("path", { class: "notes", d: notes }), svg("path", { class: "barline", d: barlines }));
  return svg("svg", { class: "system", width, height, viewBox: `0 0 ${width} ${height}` }, marks);
}

/** Where each line starts: at a barline, unless a bar is wider than the line. @type {(frames: Frame[], most: number) => number[]} */
function lineStarts(frames, most) {
  const starts = [0];
  for (let start = 0; start + most < frames.length; starts.push(start)) {
    const barline = frames.slice(start + 1, start + most + 1).findLastIndex((frame) => frame.startsBar) + 1;
    start += barline > most / 2 ? barline : most;
  }
  return starts;
}

/** @type {(frame: Frame, isRare: boolean, homeKey: string) => (Node | string)[]} */
function describe(frame, isRare, homeKey) {
  /** @type {string[]} */
  const names = data.spellings[frame.key || homeKey].names;
  const notes = names.filter((_, pitchClass) => frame.codeword & (2048 >> pitchClass));
  const chord = frame.chord && `, heard as ${frame.chord}, ${frame.numeral}`;
  return [
    `Bar ${frame.bar}, beat ${frame.beat}: ${notes.join("-") || "silence"}${chord}${frame.key && ` in ${frame.key}`}. Counted as `,
    link(spelled(frame.token), address("codeword", frame.token)),
    isRare ? ", one of the piece's rarest." : ".",
  ];
}

/** @type {(pieceId: number, frames: Frame[], width: number, startFrame: number) => HTMLElement} */
export function chromagram(pieceId, frames, width, startFrame) {
  const rare = new Set(rows("rarest", "piece_id", pieceId).map((row) => row.codeword));
  const homeKey = rows("pieces", "piece_id", pieceId)[0].key_name;
  const starts = lineStarts(frames, Math.max(8, Math.floor((width - NAMES - 4) / CELL)));
  const systems = starts.map((start, line) => system(frames.slice(start, starts[line + 1]), rare, homeKey));
  const cursor = svg("rect", { class: "cursor", y: HEAD, width: CELL, height: 12 * ROW });
  const readout = html("output", { id: "readout" });
  const button = html("button", { id: "play" }, ["Play"]);
  const sheet = html(
    "div",
    { id: "chromagram", tabindex: 0, role: "group", "aria-label": "Chromagram. Arrow keys move the cursor." },
    systems,
  );
  let chosen = 0;

  /** @param {number} at */
  const tell = (at) => readout.replaceChildren(...describe(frames[at], rare.has(frames[at].token), homeKey));
  /** @param {number} at */
  function choose(at) {
    chosen = Math.min(Math.max(at, 0), frames.length - 1);
    const line = starts.findLastIndex((start) => start <= chosen);
    cursor.setAttribute("x", String(NAMES + CELL * (chosen - starts[line])));
    systems[line].append(cursor);
    if (sheet.isConnected) systems[line].scrollIntoView({ block: "nearest" });
    tell(chosen);
  }
  /** @param {number} at */
  function visit(at) {
    choose(at);
    history.replaceState(null, "", address("piece", pieceId, frames[chosen].frame));
  }

  for (const [line, drawn] of systems.entries()) {
    /** @param {MouseEvent} event */
    const under = ({ clientX }) => {
      const box = drawn.getBoundingClientRect();
      const x = ((clientX - box.left) * Number(drawn.getAttribute("width"))) / box.width;
      return Math.min(
        starts[line] + Math.max(Math.floor((x - NAMES) / CELL), 0),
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
  choose(startFrame - frames[0].frame);
  return html("div", {}, [html("div", { class: "controls" }, [button, readout]), sheet]);
}
