"use strict";

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const cell = (row) => row.cells[heading.cellIndex];
  const byText = (a, b) => direction * a.textContent.localeCompare(b.textContent, undefined, { numeric: true });
  // Missing values go last, whichever way the rest runs.
  const missing = (td) => td.dataset.value === undefined;
  const byNumber = (a, b) => missing(a) - missing(b) || direction * (a.dataset.value - b.dataset.value) || 0;
  const compare = heading.classList.contains("n") ? byNumber : byText;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  body.append(...[...body.rows].sort((a, b) => compare(cell(a), cell(b))));
}

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

document.addEventListener("click", (event) => {
  const heading = event.target.closest("th");
  if (heading) sortBy(heading);
});

document.addEventListener("input", (event) => {
  const wanted = plain(event.target.value.trim());
  for (const row of event.target.closest("details").querySelectorAll("tbody tr")) {
    row.hidden = ![...row.cells].some((cell) => plain(cell.textContent).includes(wanted));
  }
});

const tip = document.getElementById("tip");

document.addEventListener("pointerover", (event) => {
  tip.hidden = !event.target.matches("circle");
  if (tip.hidden) return;
  tip.textContent = event.target.getAttribute("aria-label");
  const point = event.target.getBoundingClientRect();
  tip.style.left = "0";
  tip.style.left = `${Math.max(4, Math.min(point.right + 6, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(4, point.top - tip.offsetHeight - 6)}px`;
});
