/** Saves a figure as SVG or PNG, and rows as CSV. */

import { html, svg, widthOf } from "./dom.js";

const STYLES = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "font-family",
  "font-size",
  "font-style",
  "font-weight",
];
const [PAD, LEADING, MOST_PIXELS] = [10, 16, 16000];

/** @type {(name: string, blob: Blob) => void} */
function download(name, blob) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** An apostrophe keeps a spreadsheet from taking text for a formula, number or date. @type {(name: string, rows: (string | number)[][]) => void} */
export function saveCsv(name, rows) {
  const risky = new RegExp(`^(?:${document.body.dataset.formula}|[\\d\\s.,:/eE+-]*\\d[\\d\\s.,:/%]*$)`);
  /** @param {string | number} cell */
  const written = (cell) =>
    typeof cell === "number" || !cell ? cell : `"${risky.test(cell) ? "'" : ""}${cell.replaceAll('"', '""')}"`;
  download(`${name}.csv`, new Blob(["\ufeff", ...rows.map((row) => `${row.map(written).join(",")}\r\n`)]));
}

/** A copy that looks the same without the page's style sheet. @type {(drawing: Element) => Element} */
function standalone(drawing) {
  if (drawing instanceof HTMLImageElement) {
    const bytes = Uint8Array.from(atob(drawing.src.split(",")[1]), (byte) => byte.charCodeAt(0));
    return new DOMParser().parseFromString(new TextDecoder().decode(bytes), "image/svg+xml").documentElement;
  }
  const copy = /** @type {Element} */ (drawing.cloneNode(true));
  const copies = copy.querySelectorAll("*");
  for (const [at, part] of drawing.querySelectorAll("*").entries()) {
    const style = getComputedStyle(part);
    for (const name of STYLES) copies[at].setAttribute(name, style.getPropertyValue(name));
    copies[at].removeAttribute("href");
  }
  copy.querySelector(".cursor")?.remove();
  return copy;
}

/** @type {(text: string, width: number) => string[]} */
function wrapped(text, width) {
  const lines = [""];
  for (const word of text.split(/\s+/)) {
    if (widthOf(lines[lines.length - 1] + word, "12px") > width) lines.push("");
    lines[lines.length - 1] += `${word} `;
  }
  return lines;
}

/** @type {(figure: HTMLElement, format: string) => Promise<void>} */
export async function saveFigure(figure, format) {
  const parts = [...figure.querySelectorAll("img, svg.drawn")].map(standalone);
  let [width, height] = [0, PAD];
  for (const part of parts) {
    const [, , across, down] = (part.getAttribute("viewBox") ?? "").split(" ").map(Number);
    for (const [name, value] of Object.entries({ x: PAD, y: height, width: across, height: down }))
      part.setAttribute(name, String(value));
    [width, height] = [Math.max(width, across + 2 * PAD, 320), height + down + PAD];
  }
  const caption = [figure.dataset.title, figure.querySelector("figcaption")?.textContent].filter(Boolean).join(". ");
  for (const line of wrapped(caption, width - 2 * PAD)) {
    parts.push(svg("text", { x: PAD, y: height + 8, "font-size": 12, "font-family": "system-ui, sans-serif" }, [line]));
    height += LEADING;
  }
  const size = { width, height: height + PAD };
  const whole = svg("svg", { ...size, viewBox: `0 0 ${width} ${size.height}` }, [
    svg("rect", { ...size, fill: "#fff" }),
    ...parts,
  ]);
  // XML allows no control characters, which a title may have.
  const text = new XMLSerializer().serializeToString(whole).replace(/[^\P{Cc}\n\t]/gu, " ");
  if (format === "svg") return download(`${figure.dataset.name}.svg`, new Blob([text]));
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const zoom = Math.min(3, MOST_PIXELS / size.height);
  const canvas = new OffscreenCanvas(zoom * width, zoom * size.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  download(`${figure.dataset.name}.png`, await canvas.convertToBlob());
}

/** `title` heads the caption of the saved file. @type {(name: string, title: string, drawing: Element, caption: string) => HTMLElement} */
export const figure = (name, title, drawing, caption) =>
  html("figure", { "data-name": name, "data-title": title }, [
    drawing,
    html("figcaption", {}, [caption]),
    html("p", { class: "saving" }, [
      html("button", { "data-save": "svg" }, ["Save SVG"]),
      " ",
      html("button", { "data-save": "png" }, ["Save PNG"]),
    ]),
  ]);

export function watchFigures() {
  document.addEventListener("click", ({ target }) => {
    const own = target instanceof HTMLElement && target.dataset.save && target.closest("figure");
    if (own) saveFigure(own, target.dataset.save ?? "");
  });
}
