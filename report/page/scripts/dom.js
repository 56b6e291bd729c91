/** Builds elements. Text only ever becomes text nodes, so a user's words cannot become markup. */

/** @typedef {Node | string | null | false} Child */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @type {(tag: string, attributes?: Record<string, string | number>, children?: Child[]) => HTMLElement} */
export const html = (tag, attributes = {}, children = []) => filled(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Record<string, string | number>, children?: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, children = []) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(kind: string, ...keys: (string | number)[]) => string} */
export const address = (kind, ...keys) => `#${[kind, ...keys].map(encodeURIComponent).join("/")}`;

/** @type {(text: string, href: string) => HTMLElement} */
export const link = (text, href) => html("a", { href }, [text]);

/** What stands between backticks is a command. @param {string} text */
export const note = (text) =>
  html(
    "p",
    { class: "note" },
    text.split("`").map((part, at) => (at % 2 ? html("code", {}, [part]) : part)),
  );

/** @type {(value: number | null, digits?: number) => string} */
export const number = (value, digits = 0) =>
  value === null ? "–" : value.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** @param {number | null} value */
export const signed = (value) => (value !== null && value > 0 ? "+" : "") + number(value, 2);

/** @param {number | null} share */
export const percent = (share) => (share === null ? "–" : `${Number((100 * share).toPrecision(3))}%`);

/** The path of the address, and what follows its "?". */
export function here() {
  const [path, query] = location.hash.split("?");
  return { path, query: new URLSearchParams(query) };
}

/** @type {(path: string, query: URLSearchParams) => string} */
export const withQuery = (path, query) => (query.size ? `${path || "#"}?${query}` : path);

/** Changes the address of the view that is shown, with no new entry for Back. @param {string} hash */
export function amend(hash) {
  if (hash !== location.hash) history.replaceState(null, "", hash || "#");
  document.body.dataset.showing = location.hash;
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** In pixels. @type {(text: string, font: string) => number} */
export function widthOf(text, font) {
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

/** Without case, accents or underscores. @param {string} text */
export const plain = (text) =>
  text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replace(/[_\s-]+/g, " ")
    .toLowerCase();
