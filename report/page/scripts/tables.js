/** Tables that sort and filter, and show their SQL. */

import { html, note, plain } from "./dom.js";

/** A heading, a cell's content and, for a column of numbers, the key to sort by. */
/** @typedef {[string, (row: Record<string, any>) => Node | string, string?]} Column */

/** @param {string} sql */
export const sqlBox = (sql) =>
  html("details", { class: "sql" }, [html("summary", {}, ["SQL"]), html("pre", {}, [sql])]);

/** @type {(title: string, columns: Column[], found: Record<string, any>[], sql: string) => HTMLElement} */
export function table(title, columns, found, sql) {
  const headings = columns.map(([text, , key]) => html("th", key ? { class: "n" } : {}, [html("button", {}, [text])]));
  const body = found.map((row) =>
    html(
      "tr",
      {},
      columns.map(([, cell, key]) => html("td", key ? { class: "n", "data-value": row[key] ?? "" } : {}, [cell(row)])),
    ),
  );
  const grid = html("table", {}, [html("thead", {}, [html("tr", {}, headings)]), html("tbody", {}, body)]);
  return html("section", {}, [
    html("h3", {}, [title]),
    found.length > 12 && html("input", { type: "search", placeholder: "Filter rows", "aria-label": `Filter ${title}` }),
    found.length ? html("div", { class: "scroll", tabindex: 0 }, [grid]) : note("There are none."),
    sqlBox(sql),
  ]);
}

/** @param {HTMLTableCellElement} heading */
function sortBy(heading) {
  const body = /** @type {HTMLTableElement} */ (heading.closest("table")).tBodies[0];
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  /** @type {(a: HTMLElement, b: HTMLElement) => number} */
  const byText = (a, b) =>
    direction * (a.textContent ?? "").localeCompare(b.textContent ?? "", undefined, { numeric: true });
  /** Missing values go last, whichever way the rest runs. @type {typeof byText} */
  const byNumber = (a, b) =>
    Number(!a.dataset.value) - Number(!b.dataset.value) ||
    direction * (Number(a.dataset.value) - Number(b.dataset.value)) ||
    0;
  const compare = heading.classList.contains("n") ? byNumber : byText;
  for (const other of heading.parentElement?.children ?? []) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const sorted = [...body.rows].sort((a, b) => compare(a.cells[heading.cellIndex], b.cells[heading.cellIndex]));
  for (const row of sorted) body.append(row);
}

export function watchTables() {
  document.addEventListener("click", ({ target }) => {
    const heading = target instanceof Element && target.closest("th");
    if (heading) sortBy(heading);
  });
  document.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLInputElement)) return;
    const wanted = plain(target.value.trim());
    for (const row of target.parentElement?.querySelector("tbody")?.rows ?? []) {
      row.hidden = ![...row.cells].some((cell) => plain(cell.textContent ?? "").includes(wanted));
    }
  });
}
