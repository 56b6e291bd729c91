/** The two small plots that a view draws for itself. */

import { address, number, percent, signed, svg } from "./dom.js";

const [WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN] = [480, 300, 56, 42, 14];

/** @type {(low: number, high: number, from: number, to: number) => (value: number) => number} */
const scale = (low, high, from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);

/** @param {number[]} values */
function logRange(values) {
  const logs = values.map(Math.log10);
  const [low, high] = [logs.reduce((a, b) => Math.min(a, b)) - 0.15, logs.reduce((a, b) => Math.max(a, b)) + 0.15];
  const steps = high - low > 2.2 ? [1] : [1, 2, 5];
  const ticks = [0, 1, 2, 3, 4, 5, 6].flatMap((power) => steps.map((step) => step * 10 ** power));
  return { low, high, ticks: ticks.filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high) };
}

/** @type {(x: number, y: number, text: string, anchor?: string) => SVGElement} */
const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, [text]);

/** @type {(title: string, across: string, up: string, marks: SVGElement[]) => SVGElement} */
const plot = (title, across, up, marks) =>
  svg(
    "svg",
    {
      class: "plot drawn points",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "group",
      "aria-label": `${title}. Arrow keys move along it.`,
    },
    [
      label((WIDTH + LEFT) / 2, HEIGHT - 4, across),
      svg("g", { transform: "rotate(-90)" }, [label((BOTTOM - HEIGHT) / 2, 11, up)]),
      ...marks,
    ],
  );

/** @type {(pieces: Record<string, any>[], fit: Record<string, any>) => SVGElement} */
export function piecesPlot(pieces, fit) {
  const [across, up] = ["tokens", "types"].map((key) => logRange(pieces.map((piece) => piece[key])));
  const x = scale(across.low, across.high, LEFT, WIDTH - MARGIN);
  const y = scale(up.low, up.high, HEIGHT - BOTTOM, MARGIN);
  const marks = [
    ...across.ticks.flatMap((tick) => [
      svg("path", { d: `M${x(Math.log10(tick))} ${MARGIN}V${HEIGHT - BOTTOM}` }),
      label(x(Math.log10(tick)), HEIGHT - BOTTOM + 16, number(tick)),
    ]),
    ...up.ticks.flatMap((tick) => [
      svg("path", { d: `M${LEFT} ${y(Math.log10(tick))}H${WIDTH - MARGIN}` }),
      label(LEFT - 6, y(Math.log10(tick)) + 4, number(tick), "end"),
    ]),
  ];
  if (fit.alpha !== null) {
    const ends = [across.low, across.high].map((log) => `${x(log)} ${y(fit.log10_k + fit.alpha * log)}`);
    const inside = { x: LEFT, y: MARGIN, width: WIDTH - LEFT - MARGIN, height: HEIGHT - BOTTOM - MARGIN };
    const clipped = svg("svg", { ...inside, viewBox: Object.values(inside).join(" ") });
    clipped.append(svg("path", { class: "line", d: `M${ends.join("L")}` }));
    marks.push(clipped);
  }
  for (const [at, piece] of pieces.toSorted((a, b) => a.tokens - b.tokens).entries()) {
    const about = `${piece.title}\nL = ${number(piece.tokens)}, V = ${number(piece.types)}\nrichness ${signed(piece.richness)}`;
    const kind = piece.off_grid || piece.duplicate_of || piece.doubts ? "flagged" : "";
    marks.push(
      svg("a", { href: address("piece", piece.piece_id), class: kind, tabindex: at ? -1 : 0, "aria-label": about }, [
        svg("circle", {
          cx: x(Math.log10(piece.tokens)),
          cy: y(Math.log10(piece.types)),
          r: pieces.length > 300 ? 2.5 : 4,
        }),
      ]),
    );
  }
  return plot("Pieces by length and vocabulary", "length L (tokens)", "vocabulary V (types)", marks);
}

/** @type {(eras: number[], shares: Map<number, number>) => SVGElement} */
export function sharePlot(eras, shares) {
  const top = Math.max(...shares.values());
  const x = scale(0, eras.length, LEFT + 14, WIDTH - MARGIN);
  const y = scale(0, top, HEIGHT - BOTTOM, MARGIN);
  const width = x(1) - x(0);
  const marks = [0, top / 2, top].flatMap((tick) => [
    svg("path", { d: `M${x(0)} ${y(tick)}H${WIDTH - MARGIN}` }),
    label(x(0) - 4, y(tick) + 4, percent(tick), "end"),
  ]);
  for (const [at, era] of eras.entries()) {
    const share = shares.get(era) ?? 0;
    const bar = { x: x(at) + 2, y: y(share), width: width - 4, height: y(0) - y(share) };
    marks.push(
      svg("rect", {
        ...bar,
        role: "img",
        tabindex: at ? -1 : 0,
        "aria-label": `${era} to ${era + 49}\n${percent(share)}`,
      }),
    );
    if (at % Math.ceil(eras.length / 10) === 0) marks.push(label(x(at + 0.5), HEIGHT - BOTTOM + 16, String(era)));
  }
  return plot("Share over time", "half-century from", "share of tokens", marks);
}
