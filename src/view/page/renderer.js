// Drawing and picking with WebGL 2.

/** @import { Camera } from "./camera.js" */
/** @import { Pieces } from "./pieces.js" */
import { BACKGROUND, channels } from "./colours.js";
import { ROW, shaderSources } from "./shaders.js";

/** The vertices of a dot, of a segment (two triangles) and of a triangle. */
const VERTICES = [1, 6, 3];

/**
 * Pieces, and how to draw them. Sizes are in CSS pixels.
 * @typedef {object} Batch
 * @property {Pieces} pieces
 * @property {number} [size] The width of a line or a dot.
 * @property {number} [bold] The width of a bold one.
 * @property {number} [lift] How far it is brought towards the eye, to cover what it lies on.
 * @property {number} [plain] A colour for all pieces.
 * @property {number} [own] The share of the pieces' own colours in place of that one.
 * @property {number} [shrink] How far each body contracts to its centre.
 * @property {boolean} [solid] Whether the triangles face out of closed bodies.
 * @property {boolean} [ghost] Whether it shows faintly where it is hidden.
 */
/**
 * `plane` hides the points x with plane·(x, -1) > 0; or if `whole`, the bodies with such centres.
 * `tints` are the colours of the vertices, for the pieces that blend them.
 * @typedef {{ batches: Batch[], explode: number, plane: number[], whole: boolean, tints: Uint32Array | null }} Frame
 */

export class Renderer {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Camera} camera
   * @param {Float32Array} centres
   */
  constructor(gl, camera, centres) {
    this.gl = gl;
    this.camera = camera;
    this.programs = VERTICES.map((vertices) => this.link(shaderSources(vertices)));
    this.centres = this.texture(centres, centres.length / 3, 3, [gl.RGB32F, gl.RGB, gl.FLOAT]);
    /** @type {Map<Pieces, WebGLTexture[]>} */
    this.textures = new Map();
    /** @type {{ colours: Uint32Array | null, texture: WebGLTexture }} */
    this.tints = { colours: null, texture: this.tintTexture(null) };
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.disable(gl.DITHER);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  }

  /** @param {string[]} sources */
  link(sources) {
    const { gl } = this, program = gl.createProgram();
    const logs = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((kind, n) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
      gl.shaderSource(shader, sources[n]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return gl.getShaderInfoLog(shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error([...logs, gl.getProgramInfoLog(program)].join(" "));
    return program;
  }

  /**
   * @param {Float32Array | Uint32Array} data
   * @param {number} count The texels.
   * @param {number} size The numbers to a texel.
   * @param {number[]} formats
   */
  texture(data, count, size, [stored, format, type]) {
    const { gl } = this, texture = gl.createTexture(), rows = Math.floor(count / ROW);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.texStorage2D(gl.TEXTURE_2D, 1, stored, ROW, rows + 1);
    if (rows) gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, ROW, rows, format, type, data, 0);
    if (count % ROW) gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, rows, count % ROW, 1, format, type, data, rows * ROW * size);
    return texture;
  }

  /** @param {Uint32Array | null} colours */
  tintTexture(colours) {
    const { gl } = this;
    return this.texture(colours ?? new Uint32Array(), colours?.length ?? 0, 1, [gl.R32UI, gl.RED_INTEGER, gl.UNSIGNED_INT]);
  }

  /**
   * Keeps the textures of exactly this frame.
   * @param {Frame} frame
   */
  upload({ batches, tints }) {
    const { gl } = this;
    if (tints !== this.tints.colours) {
      gl.deleteTexture(this.tints.texture);
      this.tints = { colours: tints, texture: this.tintTexture(tints) };
    }
    for (const [pieces, textures] of this.textures) {
      if (batches.some((batch) => batch.pieces === pieces)) continue;
      textures.forEach((texture) => gl.deleteTexture(texture));
      this.textures.delete(pieces);
    }
    for (const { pieces } of batches.filter((batch) => !this.textures.has(batch.pieces))) {
      this.textures.set(pieces, [
        this.texture(pieces.corners, pieces.count, 4, [gl.RGBA32UI, gl.RGBA_INTEGER, gl.UNSIGNED_INT]),
        this.texture(pieces.looks, pieces.count, 2, [gl.RG32UI, gl.RG_INTEGER, gl.UNSIGNED_INT]),
      ]);
    }
  }

  /**
   * @param {Frame} frame
   * @param {Batch} batch
   * @param {number} opacity
   * @param {number} firstPick If positive, piece n is drawn as the number `firstPick + n`.
   */
  drawBatch(frame, batch, opacity, firstPick) {
    const { gl, camera } = this, { dimension, count } = batch.pieces, program = this.programs[dimension];
    const at = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
    gl.useProgram(program);
    [this.centres, this.tints.texture, ...(this.textures.get(batch.pieces) ?? [])].forEach((texture, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.uniform1i(at(["centres", "tints", "corners", "looks"][unit]), unit);
    });
    // A thin line is easier to hit if it is wider for picking.
    const pixels = (width = 0) => (firstPick && width ? Math.max(width, 4) : width) * devicePixelRatio;
    const numbers = {
      zoom: camera.zoom, perspective: camera.perspective, haze: camera.flat ? 0 : 0.42, explode: frame.explode, opacity,
      size: pixels(batch.size), bold: pixels(batch.bold ?? batch.size), lift: (batch.lift ?? 0) * devicePixelRatio,
      own: batch.own ?? 1, shrink: batch.shrink ?? 0,
    };
    for (const [name, value] of Object.entries(numbers)) gl.uniform1f(at(name), value);
    gl.uniformMatrix3fv(at("rotation"), true, camera.axes().flat());
    gl.uniform3fv(at("target"), camera.target);
    gl.uniform3fv(at("plain"), channels(batch.plain ?? 0));
    gl.uniform3fv(at("background"), channels(BACKGROUND));
    gl.uniform2f(at("viewport"), gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.uniform4fv(at("plane"), frame.plane);
    gl.uniform1i(at("whole"), Number(frame.whole));
    gl.uniform1i(at("firstPick"), firstPick);
    // Two solids meet in the same face. Looking into one that is cut open, its own side must win.
    for (const side of batch.solid ? [gl.BACK, gl.FRONT] : [0]) {
      gl[side ? "enable" : "disable"](gl.CULL_FACE);
      if (side) gl.cullFace(side);
      const behind = dimension < 2 ? 0 : (side === gl.BACK) !== frame.whole ? 1 : 0.5;
      gl.polygonOffset(batch.lift ? 0 : behind, batch.lift ? 0 : 8 * behind);
      gl.drawArrays(dimension ? gl.TRIANGLES : gl.POINTS, 0, count * VERTICES[dimension]);
    }
  }

  /** @param {Frame} frame */
  draw(frame) {
    const { gl, camera: { canvas } } = this, [red, green, blue] = channels(BACKGROUND);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((n) => Math.max(1, Math.round(n * devicePixelRatio)));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.upload(frame);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clearColor(red, green, blue, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const ghosts = frame.batches.filter((batch) => batch.ghost);
    for (const batch of frame.batches) if (!batch.ghost) this.drawBatch(frame, batch, 1, 0);
    gl.enable(gl.BLEND);
    gl.depthFunc(gl.GREATER);
    gl.depthMask(false);
    for (const batch of ghosts) this.drawBatch(frame, batch, 0.2, 0);
    gl.disable(gl.BLEND);
    gl.depthFunc(gl.LEQUAL);
    gl.depthMask(true);
    for (const batch of ghosts) this.drawBatch(frame, batch, 1, 0);
  }

  /**
   * The piece that is seen at a place on the canvas, in CSS pixels.
   * @param {Frame} frame
   * @param {number} x
   * @param {number} y
   */
  pick(frame, x, y) {
    const { gl } = this, { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
    const [column, row] = [x, this.camera.canvas.clientHeight - y].map((n) => Math.floor(n * devicePixelRatio));
    const framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    const buffers = [[gl.RGBA8, gl.COLOR_ATTACHMENT0], [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT]].map(([format, place]) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, 1, 1);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, place, gl.RENDERBUFFER, buffer);
      return buffer;
    });
    this.upload(frame);
    gl.viewport(-column, -row, width, height);
    gl.clearColor(0, 0, 0, 0);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    let next = 1;
    const firsts = frame.batches.map((batch) => (next += batch.pieces.count) - batch.pieces.count);
    frame.batches.forEach((batch, n) => this.drawBatch(frame, batch, 1, firsts[n]));
    const bytes = new Uint8Array(4);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    buffers.forEach((buffer) => gl.deleteRenderbuffer(buffer));
    gl.deleteFramebuffer(framebuffer);
    const id = new DataView(bytes.buffer).getUint32(0, true), hit = firsts.findLastIndex((first) => first <= id);
    if (hit < 0) return null;
    const batch = frame.batches[hit], piece = id - firsts[hit];
    return { batch, cell: batch.pieces.looks[2 * piece + 1], body: batch.pieces.corners[4 * piece + 3] };
  }
}
