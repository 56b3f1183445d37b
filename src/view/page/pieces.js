// From cells to the points, segments and triangles that are drawn.
//
// A body is a cell that lies in no higher one among those that are switched on. Exploding moves each
// body away from the middle, with its own copy of its faces, edges and vertices. Every cell has an
// id, counted through all dimensions, and `centres` holds the centre of each id.

/** @import { Geometry, Colouring } from "./scene.js" */
import { UNLABELLED, blend, cellColour, colourBy } from "./colours.js";

/** In a piece's colour: it is drawn bold, as an edge or a vertex that stands alone is. */
export const BOLD = 1 << 24;
/** In a piece's colour: it blends the colours of its vertices instead. */
const BLENDED = 1 << 25;

/** Points, segments or triangles. Each has three vertices and a body in `corners`, and a colour and a cell in `looks`. */
export class Pieces {
  /** @param {number} dimension */
  constructor(dimension) {
    this.dimension = dimension;
    this.count = 0;
    /** @type {((cell: number, colour: number) => number) | null} The colour of a cell, in place of its body's. */
    this.recolour = null;
    this.corners = new Uint32Array(4 * 256);
    this.looks = new Uint32Array(2 * 256);
  }

  /**
   * @param {number} a
   * @param {number} b
   * @param {number} c
   * @param {number} body
   * @param {number} colour
   * @param {number} cell
   */
  push(a, b, c, body, colour, cell) {
    if (4 * this.count === this.corners.length) {
      const { corners, looks } = this;
      (this.corners = new Uint32Array(2 * corners.length)).set(corners);
      (this.looks = new Uint32Array(2 * looks.length)).set(looks);
    }
    const n = this.count++;
    if (this.recolour) colour = this.recolour(cell, colour);
    this.corners[4 * n] = a;
    this.corners[4 * n + 1] = b;
    this.corners[4 * n + 2] = c;
    this.corners[4 * n + 3] = body;
    this.looks[2 * n] = colour;
    this.looks[2 * n + 1] = cell;
  }
}

export class CellLayout {
  /** @param {Geometry} geometry */
  constructor(geometry) {
    this.geometry = geometry;
    this.levels = geometry.levels;
    /** The id of the first cell of each dimension. */
    this.first = [0];
    for (const { count } of this.levels) this.first.push(this.first[this.first.length - 1] + count);
    this.centres = this.findCentres();
    /** @type {Uint32Array[]} */
    this.bodiesByTop = [];
  }

  /** A vertex is at its point, and any other cell at the mean of its facets. */
  findCentres() {
    const centres = new Float32Array(3 * this.first[this.levels.length]);
    centres.set(this.geometry.points);
    for (let p = 1; p < this.levels.length; p++) {
      const { count, facets: { offsets, indices } } = this.levels[p];
      for (let cell = 0, to = 3 * this.first[p]; cell < count; cell++, to += 3) {
        const share = 1 / (offsets[cell + 1] - offsets[cell]);
        for (let n = offsets[cell]; n < offsets[cell + 1]; n++) {
          const from = 3 * (this.first[p - 1] + indices[n]);
          for (let axis = 0; axis < 3; axis++) centres[to + axis] += share * centres[from + axis];
        }
      }
    }
    return centres;
  }

  /** @param {number} id */
  dimensionOf(id) {
    let p = 0;
    while (id >= this.first[p + 1]) p++;
    return p;
  }

  /**
   * For each id, a body that it lies in, when `top` is the highest dimension that is on.
   * @param {number} top
   */
  bodies(top) {
    if (this.bodiesByTop[top]) return this.bodiesByTop[top];
    const bodies = new Uint32Array(this.centres.length / 3);
    for (let id = 0; id < bodies.length; id++) bodies[id] = id;
    for (let p = top; p > 0; p--) {
      const { count, facets: { offsets, indices } } = this.levels[p];
      for (let cell = 0; cell < count; cell++) {
        const body = bodies[this.first[p] + cell];
        for (let n = offsets[cell]; n < offsets[cell + 1]; n++) {
          const facet = this.first[p - 1] + indices[n];
          if (body > bodies[facet]) bodies[facet] = body;
        }
      }
    }
    return (this.bodiesByTop[top] = bodies);
  }

  /**
   * Adds the pieces of one cell of their own dimension. A face is reversed if `sign` is negative.
   * @param {Pieces} pieces
   * @param {number} cell
   * @param {number} body
   * @param {number} colour
   */
  addCell(pieces, cell, body, colour, sign = 1) {
    if (pieces.dimension === 0) {
      pieces.push(cell, cell, cell, body, colour, cell);
    } else if (pieces.dimension === 1) {
      const { offsets, indices } = this.levels[1].facets;
      const start = offsets[cell], end = offsets[cell + 1];
      if (end > start) pieces.push(indices[start], indices[end - 1], 0, body, colour, cell);
    } else {
      const { firstTriangle, triangles } = this.geometry;
      const turn = sign < 0 ? 1 : 0;
      for (let t = 3 * firstTriangle[cell]; t < 3 * firstTriangle[cell + 1]; t += 3) {
        pieces.push(triangles[t], triangles[t + 1 + turn], triangles[t + 2 - turn], body, colour, cell);
      }
    }
  }

  /**
   * Adds the pieces of the faces of a p-cell that have the pieces' dimension.
   * @param {Pieces} pieces
   * @param {number} p
   * @param {number} cell
   * @param {number} body
   * @param {number} colour
   * @param {Uint32Array} [seen] For each such face, one more than the last body that it was added for.
   */
  addClosure(pieces, p, cell, body, colour, seen) {
    if (p === pieces.dimension) {
      if (seen?.[cell] !== body + 1) this.addCell(pieces, cell, body, colour);
      if (seen) seen[cell] = body + 1;
      return;
    }
    const { offsets, indices, signs } = this.levels[p].facets;
    const outward = pieces.dimension === 2 ? this.orientation(cell) : 0;
    for (let n = offsets[cell]; n < offsets[cell + 1]; n++) {
      if (outward) this.addCell(pieces, indices[n], body, colour, outward * signs[n]);
      else this.addClosure(pieces, p - 1, indices[n], body, colour, seen);
    }
  }

  /**
   * The sign of a solid's volume.
   * @param {number} solid
   */
  orientation(solid) {
    const { offsets, indices, signs } = this.levels[3].facets;
    const { firstTriangle, triangles } = this.geometry;
    const x = this.centres, o = 3 * (this.first[3] + solid);
    let volume = 0;
    for (let n = offsets[solid]; n < offsets[solid + 1]; n++) {
      for (let t = 3 * firstTriangle[indices[n]]; t < 3 * firstTriangle[indices[n] + 1]; t += 3) {
        const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
        for (let i = 0; i < 3; i++) {
          const j = (i + 1) % 3, k = (i + 2) % 3;
          const cross = (x[b + j] - x[a + j]) * (x[c + k] - x[a + k]) - (x[b + k] - x[a + k]) * (x[c + j] - x[a + j]);
          volume += signs[n] * (x[a + i] - x[o + i]) * cross;
        }
      }
    }
    return volume < 0 ? -1 : 1;
  }

  /**
   * The colour of each id under a colouring. A cell of no class takes that of a cell around it.
   * @param {Colouring} colouring
   */
  coloured(colouring) {
    const colours = new Uint32Array(this.centres.length / 3).fill(UNLABELLED);
    for (let p = this.levels.length - 1; p >= 0; p--) {
      for (const { cells, values } of colouring.parts.filter((part) => part.dimension === p)) {
        cells.forEach((cell, n) => (colours[this.first[p] + cell] = colourBy(colouring, values[n])));
      }
      const { count, facets: { offsets, indices } } = this.levels[p];
      for (let cell = 0; p > 0 && cell < count; cell++) {
        const colour = colours[this.first[p] + cell];
        if (colour === UNLABELLED) continue;
        for (let n = offsets[cell]; n < offsets[cell + 1]; n++) colours[this.first[p - 1] + indices[n]] = colour;
      }
    }
    return colours;
  }

  /**
   * The cells of dimension `p` as pieces. For p = 3 these are the solids' faces, and for p = 2 the
   * faces of no solid that is on.
   * @param {number} p
   * @param {number} top The highest dimension that is on.
   * @param {boolean} apart Whether each body needs its own edges and vertices.
   * @param {Uint32Array | null} colours By id; without them, each body has its own.
   * @param {number | null} field The dimension whose cells show their own colours.
   */
  pieces(p, top, apart, colours, field) {
    const pieces = new Pieces(Math.min(p, 2)), bodies = this.bodies(top);
    if (colours && field === pieces.dimension) {
      pieces.recolour = (cell, colour) => (colours[this.first[field] + cell] === UNLABELLED ? colour : colours[this.first[field] + cell] | BOLD);
    } else if (field === 0) {
      pieces.recolour = (_, colour) => (colour & BOLD ? BLENDED | BOLD : colour);
    }
    /** @type {(body: number, q: number) => number} */
    const colourOf = (body, q) => {
      const own = colours ? colours[body] : cellColour(body - this.first[q]);
      return q === p ? own | BOLD : blend(own, 0x10161e, 0.62);
    };
    if (p < 2 && !apart) {
      for (let cell = 0; cell < this.levels[p].count; cell++) {
        const body = bodies[this.first[p] + cell];
        this.addCell(pieces, cell, body, colourOf(body, this.dimensionOf(body)));
      }
      return pieces;
    }
    const seen = p < 2 ? new Uint32Array(this.levels[p].count) : undefined;
    for (let q = p; q <= (p < 2 ? top : p); q++) {
      for (let id = this.first[q]; id < this.first[q + 1]; id++) {
        if (bodies[id] === id) this.addClosure(pieces, q, id - this.first[q], id, colourOf(id, q), seen);
      }
    }
    return pieces;
  }
}
