/** Shows the view that the address names, so that links and the back button work. */

import { byId, here } from "./dom.js";
import { pieceView } from "./piece.js";
import { placesView } from "./places.js";
import { stop } from "./player.js";
import { nameOnTip, watchPoints } from "./points.js";
import { watchFigures } from "./saving.js";
import { watchSearch } from "./search.js";
import { rows } from "./store.js";
import { restoreTables, watchTables } from "./tables.js";
import { codewordView, composerView, rankingView, tagSwitch } from "./views.js";

const VIEWS = new Map(
  Object.entries({
    composer: composerView,
    piece: pieceView,
    codeword: codewordView,
    chord: placesView,
    find: placesView,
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
  const [kind, key, detail] = here().path.slice(1).split("/").map(decoded);
  const view = key !== undefined && rows("codewords").length ? VIEWS.get(kind) : undefined;
  const children = view ? await view(key, detail) : [];
  if (hash !== location.hash) return;
  const wasFocused = document.activeElement?.id;
  byId("view").replaceChildren(...children.flatMap((child) => child || []));
  [byId("view").hidden, byId("home").hidden] = [!view, Boolean(view)];
  nameOnTip(null);
  restoreTables();
  const title = byId("view").querySelector("h2");
  document.title = title?.textContent ?? HOME_TITLE;
  // Enter goes on from hit to hit, and the arrow keys from the bar that a link has led to.
  const step = ["next", "previous"].find((id) => id === wasFocused);
  ((step && byId(step)) || (detail && byId("chromagram")) || title)?.focus({ preventScroll: true });
  const target = view ? detail && document.querySelector(".cursor") : document.getElementById(kind);
  if (target) target.scrollIntoView({ block: view ? "center" : "start" });
  else scrollTo(0, scrolled.get(hash) ?? 0);
}

watchTables();
watchFigures();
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
