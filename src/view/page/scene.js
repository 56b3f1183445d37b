// What the page holds, and how it is unpacked.

/**
 * Signed sparse rows.
 * @typedef {{ offsets: Uint32Array, indices: Uint32Array, signs: Int8Array }} Rows
 */
/**
 * The cells of one dimension. A page that holds only part of the complex has their `numbers` in the
 * whole, and their `cofaces` by such numbers. `facets` refers to cells by their places in the page.
 * @typedef {{ count: number, facets: Rows, numbers?: Uint32Array, cofaces?: Rows }} CellsOfDimension
 */
/**
 * Cells of one dimension, ascending, perhaps with a value each.
 * @typedef {{ dimension: number, cells: Uint32Array, values: Float64Array }} CellValues
 */
/**
 * Cells to mark. If the layer has a `range`, their colours show their values.
 * @typedef {{ group: string, name: string, size: string, on: boolean, range: number[] | null, parts: CellValues[] }} Layer
 */
/**
 * Values to colour by. Each lies in `range`, or is a colour if `direct`, or else is the number of a
 * class. The cells of a field's `dimension` show their own values even where they lie in others.
 * @typedef {object} Colouring
 * @property {string} name
 * @property {string[]} classes
 * @property {number} count
 * @property {number[] | null} range
 * @property {boolean} direct
 * @property {number | null} dimension
 * @property {CellValues[]} parts
 */
/**
 * A matrix at low resolution: how full each pixel is of positive and of negative entries.
 * @typedef {{ caption: string, width: number, height: number, plus: Int8Array, minus: Int8Array }} Plot
 */
/**
 * The points are moved by `-centre` and divided by `radius`. Face f has the triangles from
 * `firstTriangle[f]` up to the next face's.
 * @typedef {object} Geometry
 * @property {Float32Array} points
 * @property {number[]} centre
 * @property {number} radius
 * @property {number[]} extent Half the size of the moved points along each axis.
 * @property {number} coordinates How many of the three the points have.
 * @property {CellsOfDimension[]} levels
 * @property {Uint32Array} firstTriangle
 * @property {Uint32Array} triangles
 * @property {Layer[]} layers
 * @property {Colouring[]} colourings
 */
/**
 * `colouring` is the place of the one that the page opens with.
 * @typedef {{ title: string, notes: string[], report: string[][], plots: Plot[], geometry: Geometry | null, colouring: number | null, diagram: Diagram | null }} Scene
 */
/**
 * A persistence diagram as SVG, and for each point that can be chosen its layer and its description.
 * @typedef {{ picture: string, choices: { layer: string, text: string }[] }} Diagram
 */

/**
 * @param {string} text
 * @returns {Uint8Array<ArrayBuffer>}
 */
function fromBase64(text) {
  if ("fromBase64" in Uint8Array && typeof Uint8Array.fromBase64 === "function") return Uint8Array.fromBase64(text);
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let n = 0; n < bytes.length; n++) bytes[n] = letters.charCodeAt(n);
  return bytes;
}

/**
 * The text of an element, which is then let go.
 * @param {string} id
 */
function takeText(id) {
  const holder = document.getElementById(id);
  holder?.remove();
  return holder?.textContent ?? "";
}

/**
 * Reads the scene. Its arrays are views of one buffer; whole numbers are stored as differences.
 * @returns {Promise<Scene>}
 */
export async function loadScene() {
  const packed = new Blob([fromBase64(takeText("buffers"))]).stream();
  const buffer = await new Response(packed.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  return JSON.parse(takeText("scene"), (_, value) => {
    if (!value?.array) return value;
    if (value.array === "i8") return new Int8Array(buffer, value.start, value.length);
    if (value.array === "f32") return new Float32Array(buffer, value.start, value.length);
    if (value.array === "f64") return new Float64Array(buffer, value.start, value.length);
    const numbers = new Uint32Array(buffer, value.start, value.length);
    for (let n = 1; n < numbers.length; n++) numbers[n] += numbers[n - 1];
    return numbers;
  });
}

/**
 * The place of a number in an ascending list, or -1.
 * @param {Uint32Array} list
 * @param {number} number
 */
export function placeIn(list, number) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < number) low = middle + 1;
    else high = middle;
  }
  return list[low] === number ? low : -1;
}

/**
 * The indices and signs of one row.
 * @param {Rows} rows
 * @param {number} row
 */
export function rowOf({ offsets, indices, signs }, row) {
  return Array.from(indices.subarray(offsets[row], offsets[row + 1]), (index, n) => [index, signs[offsets[row] + n]]);
}
