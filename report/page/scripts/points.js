/** The points of a figure: the nearest to the pointer is named and opened, and the arrow keys move between them. */

import { byId } from "./dom.js";

const REACH = 32;
/** @type {Element | null} */
let named = null;

/** @param {Element | null} point */
export function nameOnTip(point) {
  const tip = byId("tip");
  named?.classList.remove("named");
  named = point;
  tip.hidden = !point;
  if (!point) return;
  point.classList.add("named");
  tip.textContent = point.getAttribute("aria-label");
  const box = point.getBoundingClientRect();
  tip.style.left = "0";
  tip.style.left = `${Math.max(4, Math.min(box.right + 6, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(4, box.top - tip.offsetHeight - 6)}px`;
}

/** @type {(target: EventTarget | null) => SVGElement[]} */
const pointsAround = (target) =>
  [...((target instanceof SVGElement && target.closest(".points")?.querySelectorAll("[tabindex]")) || [])].map(
    (point) => /** @type {SVGElement} */ (point),
  );

/** @param {MouseEvent} event */
function nearest({ target, clientX, clientY }) {
  let [best, least] = [/** @type {Element | null} */ (null), REACH];
  for (const point of pointsAround(target)) {
    const box = point.getBoundingClientRect();
    // A dot counts from its centre, and a bar from its edge.
    const isDot = Boolean(point.querySelector("circle"));
    const across = Math.abs(clientX - box.x - box.width / 2) - (isDot ? 0 : box.width / 2);
    const down = Math.abs(clientY - box.y - box.height / 2) - (isDot ? 0 : box.height / 2);
    const distance = Math.hypot(Math.max(across, 0), Math.max(down, 0));
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

export function watchPoints() {
  let isNamed = true;
  document.addEventListener("pointermove", (event) => event.pointerType !== "touch" && nameOnTip(nearest(event)));
  // A finger cannot hover, so its first tap names a point, and its second opens it.
  document.addEventListener("pointerdown", (event) => {
    isNamed = event.pointerType !== "touch" || nearest(event) === named;
    nameOnTip(nearest(event));
  });
  document.addEventListener("mousedown", (event) => pointsAround(event.target).length && event.preventDefault());
  document.addEventListener("click", (event) => {
    if (!(event.detail && pointsAround(event.target).length)) return;
    event.preventDefault();
    const href = named?.getAttribute("href");
    if (href && isNamed) location.hash = href;
  });
  document.addEventListener("focusin", ({ target }) => {
    const point = pointsAround(target).find((one) => one === target);
    requestAnimationFrame(() => nameOnTip(point?.matches(":focus-visible") ? point : null));
  });
  document.addEventListener("keydown", (event) => {
    const points = pointsAround(event.target);
    const at = points.indexOf(/** @type {SVGElement} */ (event.target));
    /** @type {Record<string, number>} */
    const moves = {
      ArrowLeft: at - 1,
      ArrowUp: at - 1,
      ArrowRight: at + 1,
      ArrowDown: at + 1,
      Home: 0,
      End: points.length - 1,
    };
    const next = points[moves[event.key]];
    if (!next || event.altKey) return;
    event.preventDefault();
    [points[at].tabIndex, next.tabIndex] = [-1, 0];
    next.focus();
  });
}
