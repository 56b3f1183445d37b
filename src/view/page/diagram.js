// The persistence diagram. Choosing one of its points shows the cycle of that pair.

/** @import { Diagram } from "./scene.js" */
import { byId } from "./panel.js";

/**
 * Switches on one of these layers, and switches off the others.
 * @param {Set<string>} names
 * @param {string} chosen
 */
function showOnly(names, chosen) {
  for (const row of byId("layers", HTMLElement).querySelectorAll("label.layer")) {
    const name = row.querySelector(".name")?.textContent ?? "", box = row.querySelector("input");
    if (box && names.has(name) && box.checked !== (name === chosen)) box.click();
  }
}

/**
 * Draws the diagram, and chooses its first point. The picture holds no text of the user's.
 * @param {Diagram} diagram
 */
export function showDiagram({ picture, choices }) {
  const svg = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  byId("picture", HTMLElement).append(svg);
  byId("diagram", HTMLElement).hidden = false;
  const names = new Set(choices.map(({ layer }) => layer));
  const points = [...svg.querySelectorAll("circle[data-pair]")];
  /** @param {Element} point */
  const choose = (point) => {
    const { layer, text } = choices[Number(point.getAttribute("data-pair"))];
    points.forEach((other) => other.setAttribute("aria-pressed", String(other === point)));
    byId("chosen", HTMLElement).textContent = text;
    showOnly(names, layer);
  };
  for (const point of points) {
    point.setAttribute("role", "button");
    point.setAttribute("tabindex", "0");
    point.addEventListener("click", () => choose(point));
    point.addEventListener("keydown", (event) => event instanceof KeyboardEvent && event.key === "Enter" && choose(point));
  }
  // The longest are drawn last, so that they lie on top.
  const first = points.at(-1);
  if (first) choose(first);
}
