/** Shows the view that the address names, so that links and the back button work. */

import { byId } from "./dom.js";
import { stop } from "./player.js";
import { watchSearch } from "./search.js";
import { rows } from "./store.js";
import { watchTables } from "./tables.js";
import { chordView, codewordView, composerView, pieceView, rankingView, tagSwitch } from "./views.js";

const VIEWS = new Map(
  Object.entries({
    composer: composerView,
    piece: pieceView,
    codeword: codewordView,
    chord: chordView,
    by: rankingView,
  }),
);
const HOME_TITLE = document.title;
/** How far each address was scrolled when it was left. @type {Map<string, number>} */
const scrolled = new Map();

/** @param {string} part */
function decoded(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

async function route() {
  stop();
  const hash = location.hash;
  const [kind, key, detail] = hash.slice(1).split("/").map(decoded);
  const view = key !== undefined && rows("codewords").length ? VIEWS.get(kind) : undefined;
  const children = view ? await view(key, detail) : [];
  if (hash !== location.hash) return;
  byId("view").replaceChildren(...children.flatMap((child) => child || []));
  [byId("view").hidden, byId("home").hidden, byId("tip").hidden] = [!view, Boolean(view), true];
  const title = byId("view").querySelector("h2");
  document.title = title?.textContent ?? HOME_TITLE;
  title?.focus({ preventScroll: true });
  const target = view ? detail && document.querySelector(".cursor") : document.getElementById(kind);
  if (target) target.scrollIntoView({ block: view ? "center" : "start" });
  else scrollTo(0, scrolled.get(hash) ?? 0);
  document.body.dataset.showing = hash;
}

function watchPoints() {
  const tip = byId("tip");
  document.addEventListener("pointerover", ({ target }) => {
    const point = target instanceof SVGElement && target.closest("a[aria-label], rect[aria-label]");
    tip.hidden = !point;
    if (!point) return;
    tip.textContent = point.getAttribute("aria-label");
    const box = point.getBoundingClientRect();
    tip.style.left = "0";
    tip.style.left = `${Math.max(4, Math.min(box.right + 6, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.max(4, box.top - tip.offsetHeight - 6)}px`;
  });
}

watchTables();
watchPoints();
if (rows("groups").length) {
  watchSearch(byId("search"));
  byId("richness").before(tagSwitch("composer"));
}
addEventListener("hashchange", ({ oldURL }) => {
  scrolled.set(new URL(oldURL).hash, scrollY);
  route();
});
await route();
