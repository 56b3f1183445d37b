// The side panel. Everything from the user's files enters the page as a text node.

/** @import { Layer, Colouring, Plot, Scene } from "./scene.js" */
import { classColour, colourBy, css, markColour, valueColour } from "./colours.js";

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${id}`);
}

/** @param {string} text */
export function addNote(text) {
  byId("notes", HTMLElement).append(element("p", {}, text));
}

/**
 * A term and its description.
 * @param {string} label
 * @param {(Node | string)[]} content
 */
export function entry(label, ...content) {
  return [element("dt", {}, label), element("dd", {}, ...content)];
}

/** @param {number} value */
export function figure(value) {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(4))).replace("-", "−");
}

/**
 * @param {Plot} plot
 * @param {number} index
 */
function plotFigure({ caption, width, height, plus, minus }, index) {
  const canvas = element("canvas", { width, height }), pixels = new ImageData(width, height);
  for (let n = 0; n < plus.length; n++) {
    const share = minus[n] / (plus[n] + minus[n] || 1);
    const colour = [37 + 180 * share, 99 - 27 * share, 201 - 186 * share];
    pixels.data.set([...colour, 2 * Math.max(plus[n], minus[n])], 4 * n);
  }
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  canvas.style.aspectRatio = String(Math.min(Math.max(width / height, 0.75), 6));
  const name = element("b", {}, "∂", element("sub", {}, String(index + 1)));
  return element("figure", {}, element("figcaption", {}, name, ` ${caption}`), canvas);
}

/** @param {Scene} scene */
export function showReport({ title, notes, report, plots }) {
  document.title = byId("title", HTMLElement).textContent = title;
  notes.forEach(addNote);
  byId("report", HTMLElement).append(...report.flatMap(([label, text]) => entry(label, text)));
  const key = plots.length ? "Positive entries are blue, and negative ones red." : "A complex of vertices alone has none.";
  byId("plots", HTMLElement).append(...plots.map(plotFigure), element("p", {}, key));
}

/**
 * @param {number[]} colours
 * @param {string} name
 */
function swatchAndName(colours, name) {
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = `linear-gradient(to right, ${[colours[0], ...colours].map(css).join()})`;
  return [swatch, element("span", { className: "name" }, name)];
}

/**
 * A bar of the colours from one end of a range to the other, and the values at its ends and middle.
 * @param {Colouring} colouring
 * @param {number[]} range
 */
function scaleBar(colouring, [min, max]) {
  const at = (/** @type {number} */ share) => min * (1 - share) + max * share;
  const bar = element("div", { className: "scale" });
  const stops = Array.from({ length: 25 }, (_, n) => css(colourBy(colouring, min < max ? at(n / 24) : min)));
  bar.style.background = `linear-gradient(to right, ${stops.join()})`;
  const ticks = [0, 0.5, 1].map((share) => element("span", {}, figure(at(share))));
  return [element("div", { className: "name" }, colouring.name), bar, element("div", { className: "inline" }, ...ticks)];
}

/** @param {Colouring | undefined} colouring */
export function showLegend(colouring) {
  const rows = colouring?.classes.map((name, n) => element("div", { className: "layer" }, ...swatchAndName([classColour(n)], name))) ?? [];
  if (colouring && colouring.count > rows.length) rows.push(element("div", {}, `and ${colouring.count - rows.length} more`));
  if (colouring?.range) rows.push(...scaleBar(colouring, colouring.range));
  if (colouring?.direct) rows.push(element("div", {}, `${colouring.name}: the colours of the file`));
  byId("legend", HTMLElement).replaceChildren(...rows);
}

/**
 * Lists the layers by group, each with a box that sets its `on`.
 * @param {Layer[]} layers
 * @param {() => void} changed
 */
export function showLayers(layers, changed) {
  for (const group of new Set(layers.map((layer) => layer.group))) {
    const members = [...layers.entries()].filter(([, layer]) => layer.group === group);
    const boxes = members.map(([, layer]) => element("input", { type: "checkbox", checked: layer.on }));
    const all = element("input", { type: "checkbox" });
    const count = () => {
      all.checked = boxes.every((box) => box.checked);
      all.indeterminate = !all.checked && boxes.some((box) => box.checked);
    };
    const rows = members.map(([index, { name, size, range }], n) => {
      const ramp = range && [0, 0.25, 0.5, 0.75, 1].map((t) => valueColour(range[0] * (1 - t) + range[1] * t, range));
      const detail = element("span", { className: "size" }, range ? range.map(figure).join(" to ") : size);
      return element("label", { className: "layer" }, boxes[n], ...swatchAndName(ramp ?? [markColour(index)], name), detail);
    });
    const heading = element("h2", {}, members.length > 1 ? element("label", {}, all, group) : group);
    const section = element("div", {}, heading, element("div", { className: "list" }, ...rows));
    section.addEventListener("change", (event) => {
      if (event.target === all) boxes.forEach((box) => (box.checked = all.checked));
      members.forEach(([, layer], n) => (layer.on = boxes[n].checked));
      count();
      changed();
    });
    count();
    byId("layers", HTMLElement).append(section);
  }
}
