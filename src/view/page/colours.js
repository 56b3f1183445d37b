// Colours, as numbers 0xRRGGBB.

export const BACKGROUND = 0xf4f6f9;
export const SELECTED = 0xffc400;
export const UNLABELLED = 0xd5d9de;
/** Vertices, edges, faces and solids when they have no colour of their own. */
export const PLAIN = [0x1d2733, 0x3b4a5c, 0xf0dfbd, 0xa9c4e4];

const CELLS = [
  0x5b9bd5, 0xf2a354, 0x6fbf84, 0xe8706f, 0xa58bd3, 0x58c1c4, 0xf0cf5e, 0xe892bd, 0x8aa4ea, 0xa8cc66, 0xcf9470, 0x4fae9b,
];
const MARKS = [0xe5322d, 0x1769e0, 0x0f9d58, 0xf08400, 0x9334d6, 0x00a3b4, 0xe0349b, 0x7a8a00];
const SEQUENTIAL = [0x3b2a78, 0x2f7fa6, 0x3fba8a, 0xf4e04d];
const DIVERGING = [0x1f5fc0, 0x8fb8e6, 0xf1eee9, 0xf0a078, 0xc62f1e];

/**
 * @param {number} from
 * @param {number} to
 * @param {number} share Of `to`.
 */
export function blend(from, to, share) {
  let colour = 0;
  for (let shift = 0; shift < 24; shift += 8) {
    colour |= (((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share + 0.5) << shift;
  }
  return colour;
}

/**
 * The colour of class `n`. Each round of the palette has another shade.
 * @param {number} n
 */
export function classColour(n) {
  const round = Math.floor(n / CELLS.length) % 4;
  return blend(CELLS[n % CELLS.length], round === 2 ? 0 : 0xffffff, [0, 0.35, 0.2, 0.15][round]);
}

/**
 * The colour of cell `n`. It is scrambled, so that a grid gets no stripes.
 * @param {number} n
 */
export function cellColour(n) {
  const mixed = Math.imul(n ^ (n >>> 7), 0x9e3779b1);
  return classColour(n < CELLS.length ? n : (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 8) % (2 * CELLS.length));
}

/** @param {number} layer */
export function markColour(layer) {
  return MARKS[layer % MARKS.length];
}

/**
 * The colour of a value. A range with both signs is centred on zero.
 * @param {number} value
 * @param {number[]} range
 */
export function valueColour(value, [min, max]) {
  const signed = min < 0 && max > 0;
  const stops = signed ? DIVERGING : SEQUENTIAL;
  const share = signed ? 0.5 + value / Math.max(-min, max) / 2 : (value - min) / (max - min);
  if (Number.isNaN(share)) return UNLABELLED;
  const place = Math.min(Math.max(share, 0), 0.999999) * (stops.length - 1);
  return blend(stops[Math.floor(place)], stops[Math.floor(place) + 1], place % 1);
}

/**
 * The colour of a value under a colouring.
 * @param {{ range: number[] | null, direct: boolean }} colouring
 * @param {number} value
 */
export function colourBy({ range, direct }, value) {
  if (range) return range[0] < range[1] ? valueColour(value, range) : valueColour(value - range[0] + 0.5, [0, 1]);
  if (!Number.isFinite(value)) return UNLABELLED;
  return direct ? value : classColour(value);
}

/** @param {number} colour */
export function css(colour) {
  return `#${colour.toString(16).padStart(6, "0")}`;
}

/** @param {number} colour */
export function channels(colour) {
  return [16, 8, 0].map((shift) => ((colour >> shift) & 255) / 255);
}
