// The card that describes the selected cell.

/** @import { Geometry } from "./scene.js" */
import { css } from "./colours.js";
import { byId, element, entry, figure } from "./panel.js";
import { placeIn, rowOf } from "./scene.js";

const CELL_NAMES = ["Vertex", "Edge", "Face", "Solid"];
/** The most cells that a list shows. */
const LISTED = 120;

/**
 * The signed cofaces of a cell, by their numbers in the whole complex.
 * @param {Geometry} geometry
 * @param {number} p
 * @param {number} cell
 */
function cofacesOf({ levels }, p, cell) {
  if (levels[p].cofaces) return rowOf(levels[p].cofaces, cell);
  const found = [];
  for (let coface = 0; coface < (levels[p + 1]?.count ?? 0); coface++) {
    const { offsets, indices, signs } = levels[p + 1].facets;
    for (let n = offsets[coface]; n < offsets[coface + 1]; n++) if (indices[n] === cell) found.push([coface, signs[n]]);
  }
  return found;
}

/**
 * Shows a cell's number, signed boundary and cofaces. Each cell that is named can be selected in turn.
 * @param {Geometry} geometry
 * @param {number} p
 * @param {number} cell Its place in the page.
 * @param {(p: number, cell: number) => void} select
 * @param {number} [through] For a solid, the face that was clicked.
 */
export function inspect(geometry, p, cell, select, through) {
  const { levels, points, centre, radius } = geometry;
  /** @type {(q: number, place: number) => number} */
  const numberOf = (q, place) => levels[q].numbers?.[place] ?? place;
  /** @type {(q: number, terms: number[][]) => (Node | string)[]} */
  const links = (q, terms) => {
    const buttons = terms.slice(0, LISTED).map(([number, sign]) => {
      const numbers = levels[q]?.numbers, place = numbers ? placeIn(numbers, number) : levels[q] ? number : -1;
      const text = `${sign < 0 ? "−" : "+"}${Math.abs(sign) > 1 ? Math.abs(sign) : ""}${"vefs"[q]}${number}`;
      return element("button", { className: sign < 0 ? "minus" : "", disabled: place < 0, onclick: () => select(q, place) }, text);
    });
    return terms.length ? [...buttons, terms.length > LISTED ? `and ${terms.length - LISTED} more` : ""] : ["none"];
  };
  const facets = rowOf(levels[p].facets, cell).map(([place, sign]) => [numberOf(p - 1, place), sign]);
  const rows = [entry("Boundary", ...links(p - 1, facets)), entry("Cofaces", ...links(p + 1, cofacesOf(geometry, p, cell)))];
  if (p === 0) {
    // The page keeps about six digits of the size of the complex.
    const decimals = Math.min(Math.max(5 - Math.floor(Math.log10(radius)), 0), 100);
    const place = centre.slice(0, geometry.coordinates).map((x, n) => Number((x + radius * points[3 * cell + n]).toFixed(decimals)));
    rows.push(entry("Point", place.join(", ")));
  }
  if (through !== undefined) rows.push(entry("Clicked", ...links(2, facets.filter(([face]) => face === through))));
  for (const layer of [...geometry.layers.filter(({ on }) => on), ...geometry.colourings]) {
    for (const { cells, values } of layer.parts.filter((part) => part.dimension === p)) {
      const n = placeIn(cells, cell);
      if (n < 0 || rows.length > LISTED) continue;
      if ("direct" in layer && layer.direct) rows.push(entry(layer.name, css(values[n])));
      else if ("classes" in layer && !layer.range) rows.push(entry(layer.name, layer.classes[values[n]] ?? String(values[n])));
      else rows.push(values.length ? entry(layer.name, figure(values[n])) : entry("Layer", layer.name));
    }
  }
  const card = byId("cell", HTMLElement);
  card.replaceChildren(element("h2", {}, `${CELL_NAMES[p]} ${numberOf(p, cell)}`), element("dl", {}, ...rows.flat()));
  card.hidden = false;
}
