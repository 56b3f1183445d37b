// The controls, and the picture that they describe.

/** @import { Batch, Frame } from "./renderer.js" */
/** @import { Geometry } from "./scene.js" */
import { Camera } from "./camera.js";
import { PLAIN, SELECTED, blend, markColour, valueColour } from "./colours.js";
import { inspect } from "./inspector.js";
import { byId, element, showLayers, showLegend } from "./panel.js";
import { CellLayout, Pieces } from "./pieces.js";
import { Renderer } from "./renderer.js";

/** The choices of colour that come before the colourings. */
const BUILT_IN_COLOURINGS = ["By cell when exploded", "By cell", "Plain"];

export class Viewer {
  /**
   * @param {Geometry} geometry
   * @param {WebGL2RenderingContext} gl
   * @param {number | null} first The colouring to start with.
   */
  constructor(geometry, gl, first) {
    const canvas = byId("view", HTMLCanvasElement), { levels, extent } = geometry;
    this.geometry = geometry;
    this.layout = new CellLayout(geometry);
    this.camera = new Camera(canvas, geometry.points, extent[2] === 0);
    this.renderer = new Renderer(gl, this.camera, this.layout.centres);
    /** @type {{ p: number, cell: number, body?: number } | null} */
    this.selected = null;
    /** @type {Map<string, { key: string, batches: Pieces[] }>} */
    this.built = new Map();
    this.pending = false;
    // Dots and lines would only darken a fine mesh.
    this.switches = levels.map(({ count }, p) =>
      element("input", { type: "checkbox", checked: p === levels.length - 1 || count <= [250, 60000, Infinity][p] }));
    this.explode = byId("explode", HTMLInputElement);
    this.clip = byId("clip", HTMLInputElement);
    this.axis = byId("axis", HTMLSelectElement);
    this.whole = byId("whole", HTMLInputElement);
    this.colouring = byId("colouring", HTMLSelectElement);
    /** @type {{ choice: number, colours: Uint32Array | null, tints: Uint32Array | null }} */
    this.painted = { choice: 0, colours: null, tints: null };
    this.addControls(first);

    const redraw = () => this.redraw();
    this.camera.listen(redraw, (x, y) => this.click(x, y));
    new ResizeObserver(redraw).observe(canvas);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.renderer = new Renderer(gl, this.camera, this.layout.centres);
      redraw();
    });
    redraw();
  }

  /** @param {number | null} first */
  addControls(first) {
    const { layers, colourings, levels, extent } = this.geometry, { flat } = this.camera;
    const names = ["Vertices", "Edges", "Faces", "Solids"];
    byId("dimensions", HTMLElement).append(...this.switches.map((box, p) => element("label", {}, box, names[p])));
    const sides = [0, 1, 2, 3, 4, 5].filter((side) => extent[side >> 1] > 0);
    this.axis.append(...sides.map((side) => new Option(`from ${"+−"[side & 1]}${"xyz"[side >> 1]}`, String(side))));
    this.whole.checked = levels.length > 3;
    this.colouring.append(...[...BUILT_IN_COLOURINGS, ...colourings.map(({ name }) => name)].map((name) => new Option(name)));
    const choose = () => {
      const choice = this.colouring.selectedIndex, colouring = colourings[choice - BUILT_IN_COLOURINGS.length];
      const colours = colouring ? this.layout.coloured(colouring) : null;
      const tints = colouring?.dimension === 0 ? (colours?.subarray(0, levels[0].count) ?? null) : null;
      this.painted = { choice, colours, tints };
      if (colouring?.dimension === 1 && levels.length > 1) this.switches[1].checked = true;
      showLegend(colouring);
    };
    this.colouring.addEventListener("input", choose);
    if (first !== null) {
      this.colouring.selectedIndex = first + BUILT_IN_COLOURINGS.length;
      // Marks would cover the values.
      for (const layer of layers) layer.on = false;
      choose();
    }
    showLayers(layers, () => this.redraw());
    byId("controls", HTMLElement).addEventListener("input", () => this.redraw());
    byId("hint", HTMLElement).textContent = `${flat ? "Drag to pan" : "Drag to turn, right-drag to pan"}, scroll to zoom, click a cell`;
    byId("reset", HTMLElement).addEventListener("click", () => {
      this.camera.reset();
      this.redraw();
    });
    addEventListener("keydown", (event) => event.key === "Escape" && this.deselect());
  }

  /** Draws at the next frame, however often it is called before. */
  redraw() {
    if (this.pending) return;
    this.pending = true;
    document.body.ariaBusy = "true";
    requestAnimationFrame(() => {
      this.pending = false;
      this.renderer.draw(this.frame());
      document.body.ariaBusy = "false";
    });
  }

  /**
   * The pieces in a slot, which are built again only when what they depend on changes.
   * @param {string} slot
   * @param {unknown[]} inputs
   * @param {() => Pieces[]} build
   */
  cached(slot, inputs, build) {
    const key = JSON.stringify(inputs);
    let kept = this.built.get(slot);
    if (kept?.key !== key) this.built.set(slot, (kept = { key, batches: build() }));
    return kept.batches;
  }

  /** @returns {Frame} */
  frame() {
    const { layout, geometry: { levels, colourings, extent } } = this;
    const on = this.switches.map((box) => box.checked), top = Math.max(on.lastIndexOf(true), 0);
    const explode = 2 * (this.explode.valueAsNumber / 100) ** 1.5, cut = this.clip.valueAsNumber / 100;
    const { choice, colours, tints } = this.painted, colouring = colourings[choice - BUILT_IN_COLOURINGS.length];
    const own = [Math.min(this.explode.valueAsNumber / 8, 1), 1, 0][choice] ?? 1;
    // With their faces off, solids shrink inside their edges.
    const shrink = on[3] && !on[2] ? 0.3 : 0;
    const fine = Math.min(Math.max(Math.log10(levels[Math.min(top, 1)].count) - 2.5, 0) / 2.5, 1);
    const widths = [{ size: 6.5 - 4 * fine, bold: 8 - 5 * fine }, { size: 1.3 - 0.85 * fine, bold: 2.4 - 1.4 * fine }];
    const batches = [3, 2, 1, 0].filter((p) => on[p]).map((p) => {
      const apart = p < 2 && (explode > 0 || (cut > 0 && this.whole.checked));
      const [pieces] = this.cached(`cells ${p}`, [top, apart, colouring && choice], () =>
        [layout.pieces(p, top, apart, colours, colouring?.dimension ?? null)]);
      const plain = blend(PLAIN[p], PLAIN[top], p === 1 ? 0.45 * fine : 0);
      return { pieces, own, plain, ...widths[p], solid: p === 3, shrink: p === 3 ? shrink : 0 };
    });
    const side = Number(this.axis.value), plane = [0, 0, 0, cut > 0 ? extent[side >> 1] * (1 - 2 * cut) : 9];
    plane[side >> 1] = side & 1 ? -1 : 1;
    const all = [...batches, ...this.marks(top), ...this.selection(top, shrink)].filter(({ pieces }) => pieces.count > 0);
    return { batches: all, explode, plane, whole: this.whole.checked, tints };
  }

  /**
   * The layers that are on. Sparse ones show through what hides them.
   * @param {number} top
   * @returns {Batch[]}
   */
  marks(top) {
    const { layout, geometry: { layers, levels } } = this;
    const built = this.cached("marks", [top, layers.map(({ on }) => on)], () => {
      const bodies = layout.bodies(top), pieces = [0, 1, 2, 0, 1, 2].map((p) => new Pieces(p));
      layers.forEach(({ on, range, parts }, index) => {
        for (const { dimension: p, cells, values } of on ? parts : []) {
          const to = pieces[Math.min(p, 2) + (range ? 0 : 3)];
          cells.forEach((cell, n) => {
            const colour = range ? valueColour(values[n], range) : markColour(index);
            layout.addClosure(to, p, cell, bodies[layout.first[p] + cell], colour);
          });
        }
      });
      return pieces;
    });
    return built.map((pieces, n) => {
      const ghost = n >= 3 && (pieces.dimension < 2 || pieces.count < levels[2]?.count / 4);
      const size = [11, 4, 0][pieces.dimension] / (pieces.count > 5000 ? 1.7 : 1);
      return { pieces, size, lift: n < 3 ? 0.3 : 0.5, ghost };
    });
  }

  /**
   * @param {number} top
   * @param {number} shrink
   * @returns {Batch[]}
   */
  selection(top, shrink) {
    const { layout, selected } = this;
    if (!selected) return [];
    const { p, cell, body = layout.bodies(top)[layout.first[p] + cell] } = selected;
    const built = this.cached("selection", [p, cell, body], () =>
      [[0], [1], [2, 1], [2, 1]][p].map((q) => {
        const pieces = new Pieces(q);
        layout.addClosure(pieces, p, cell, body, q < Math.min(p, 2) ? PLAIN[0] : SELECTED);
        return pieces;
      }));
    return built.map((pieces) => {
      const size = [14, p === 1 ? 6 : 2.2, 0][pieces.dimension];
      return { pieces, size, lift: 0.8, ghost: true, shrink: p === 3 ? shrink : 0 };
    });
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  click(x, y) {
    this.selected = null;
    const hit = this.renderer.pick(this.frame(), x, y);
    if (!hit) return this.deselect();
    const { batch: { pieces, solid }, cell, body } = hit;
    if (solid) this.select(3, body - this.layout.first[3], body, cell);
    else this.select(pieces.dimension, cell, body);
  }

  /**
   * @param {number} p
   * @param {number} cell
   * @param {number} [body] The body whose copy of the cell was clicked.
   * @param {number} [through]
   */
  select(p, cell, body, through) {
    this.selected = { p, cell, body };
    inspect(this.geometry, p, cell, (q, other) => this.select(q, other), through);
    this.redraw();
  }

  deselect() {
    this.selected = null;
    byId("cell", HTMLElement).hidden = true;
    this.redraw();
  }
}
