/** Tables that sort, filter and save, and show their SQL. The address holds their order and filter. */

import { amend, here, html, note, number, plain, withQuery } from "./dom.js";
import { saveCsv } from "./saving.js";

/** A heading, a cell's content and, for a column of numbers, the key to sort by. */
/** @typedef {[string, (row: Record<string, any>) => Node | string, string?]} Column */

const MOST_SHOWN = 1500;
/** The rows that are held but not shown, as cells. @type {WeakMap<Element, () => (string | number)[][]>} */
const furtherRows = new WeakMap();

/** @param {string} sql */
export const sqlBox = (sql) =>
  html("details", { class: "sql" }, [html("summary", {}, ["SQL"]), html("pre", {}, [sql])]);

/** @type {(title: string, columns: Column[], found: Record<string, any>[], sql?: string) => HTMLElement} */
export function table(title, columns, found, sql) {
  /** @type {(column: Column) => Record<string, string>} */
  const style = ([text, , key]) => (key ? { class: text === "richness" ? "n main" : "n" } : {});
  /** @type {(column: Column, row: Record<string, any>) => HTMLElement} */
  const cell = (column, row) =>
    html("td", { ...style(column), ...(column[2] && { "data-value": row[column[2]] ?? "" }) }, [column[1](row)]);
  const headings = columns.map((column) => html("th", style(column), [html("button", {}, [column[0]])]));
  const body = found.slice(0, MOST_SHOWN).map((row) =>
    html(
      "tr",
      {},
      columns.map((column) => cell(column, row)),
    ),
  );
  const grid = html("table", {}, [html("thead", {}, [html("tr", {}, headings)]), html("tbody", {}, body)]);
  furtherRows.set(grid, () =>
    found.slice(MOST_SHOWN).map((row) => columns.map((column) => contentOf(cell(column, row)))),
  );
  return html("section", { "data-table": (plain(title).match(/[a-z]+/g) ?? []).slice(0, 3).join("-") }, [
    html("h3", {}, [title]),
    found.length > 12 && html("input", { type: "search", placeholder: "Filter rows", "aria-label": `Filter ${title}` }),
    found.length ? html("div", { class: "scroll", tabindex: 0 }, [grid]) : note("There are none."),
    found.length > MOST_SHOWN && note(`The first ${number(MOST_SHOWN)} of ${number(found.length)}. The CSV has all.`),
    found.length > 0 && html("p", { class: "saving" }, [html("button", { "data-save": "csv" }, ["Save CSV"])]),
    sql ? sqlBox(sql) : null,
  ]);
}

/** @param {HTMLElement} cell */
const contentOf = (cell) =>
  cell.matches("td.n") ? (cell.dataset.value ? Number(cell.dataset.value) : "") : (cell.textContent ?? "");

/** @param {HTMLElement} box */
function save(box) {
  const grid = /** @type {HTMLTableElement} */ (box.querySelector("table"));
  const shown = [...grid.rows].map((row) => [...row.cells].map(contentOf));
  saveCsv(box.dataset.table ?? "", [...shown, ...(furtherRows.get(grid)?.() ?? [])]);
}

/** `order` counts columns from 1, and is negative for descending. @type {(grid: HTMLTableElement, order: number) => void} */
function sortBy(grid, order) {
  const [column, direction, headings] = [Math.abs(order) - 1, Math.sign(order), grid.rows[0].cells];
  if (!headings[column]) return;
  /** @type {(a: HTMLElement, b: HTMLElement) => number} */
  const byText = (a, b) =>
    direction * (a.textContent ?? "").localeCompare(b.textContent ?? "", undefined, { numeric: true });
  /** Missing values go last, whichever way the rest runs. @type {typeof byText} */
  const byNumber = (a, b) =>
    Number(!a.dataset.value) - Number(!b.dataset.value) ||
    direction * (Number(a.dataset.value) - Number(b.dataset.value)) ||
    0;
  const compare = headings[column].classList.contains("n") ? byNumber : byText;
  for (const other of headings) other.removeAttribute("aria-sort");
  headings[column].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = grid.tBodies[0];
  for (const row of [...body.rows].sort((a, b) => compare(a.cells[column], b.cells[column]))) body.append(row);
}

/** @type {(grid: HTMLTableElement, text: string) => void} */
function filterBy(grid, text) {
  const wanted = plain(text.trim());
  for (const row of grid.tBodies[0].rows)
    row.hidden = ![...row.cells].some((cell) => plain(cell.textContent ?? "").includes(wanted));
}

/** @returns {HTMLElement[]} */
const shownTables = () =>
  [...document.querySelectorAll("main > :not([hidden]) [data-table]:has(table)")].map(
    (box) => /** @type {HTMLElement} */ (box),
  );

function rememberTables() {
  const { path, query } = here();
  for (const box of shownTables()) {
    const sorted = /** @type {HTMLTableCellElement | null} */ (box.querySelector("[aria-sort]"));
    const sort = sorted && `${sorted.ariaSort === "descending" ? "-" : ""}${sorted.cellIndex + 1}`;
    for (const [name, value] of Object.entries({ sort, filter: box.querySelector("input")?.value })) {
      if (value) query.set(`${box.dataset.table}.${name}`, value);
      else query.delete(`${box.dataset.table}.${name}`);
    }
  }
  amend(withQuery(path, query));
}

/** Sorts and filters as the address says. The front page's tables also keep what they had. */
export function restoreTables() {
  for (const box of shownTables()) {
    const [order, text] = ["sort", "filter"].map((name) => here().query.get(`${box.dataset.table}.${name}`));
    const [grid, input] = [/** @type {HTMLTableElement} */ (box.querySelector("table")), box.querySelector("input")];
    if (order) sortBy(grid, Number(order));
    if (text && input) {
      input.value = text;
      filterBy(grid, text);
    }
    if (order || text) box.setAttribute("open", "");
  }
  rememberTables();
}

export function watchTables() {
  for (const type of ["click", "input"]) {
    document.addEventListener(type, ({ target }) => {
      if (!(target instanceof HTMLElement)) return;
      const box = /** @type {HTMLElement | null} */ (target.closest("[data-table]"));
      const grid = box?.querySelector("table");
      if (!(box && grid)) return;
      const heading = target.closest("th");
      if (target.dataset.save) save(box);
      else if (heading) sortBy(grid, (heading.cellIndex + 1) * (heading.ariaSort === "ascending" ? -1 : 1));
      else if (type === "input" && target instanceof HTMLInputElement) filterBy(grid, target.value);
      else return;
      rememberTables();
    });
  }
}
