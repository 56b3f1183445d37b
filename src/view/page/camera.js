// The point of view, and the mouse, touch and keys that move it.

/** How far the eye is from the target, in radii of the complex. */
const EYE = 5;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** A turntable with z up. A flat complex is seen from above, without perspective, and does not turn. */
export class Camera {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Float32Array} points
   * @param {boolean} flat
   */
  constructor(canvas, points, flat) {
    this.canvas = canvas;
    this.points = points;
    this.flat = flat;
    this.perspective = flat ? 0 : 1 / EYE;
    this.yaw = this.pitch = this.zoom = 0;
    this.target = [0, 0, 0];
    this.reset();
  }

  /** Looks at the whole complex, filling most of the canvas with it. */
  reset() {
    [this.yaw, this.pitch] = this.flat ? [0, Math.PI / 2] : [0.6, 0.55];
    const [right, up, back] = this.axes(), x = this.points;
    let left = 0, rightmost = 0, bottom = 0, top = 0;
    for (let n = 0; n < x.length; n += 3) {
      const depth = 1 - this.perspective * (back[0] * x[n] + back[1] * x[n + 1] + back[2] * x[n + 2]);
      const across = (right[0] * x[n] + right[1] * x[n + 1]) / depth;
      const along = (up[0] * x[n] + up[1] * x[n + 1] + up[2] * x[n + 2]) / depth;
      [left, rightmost] = [Math.min(left, across), Math.max(rightmost, across)];
      [bottom, top] = [Math.min(bottom, along), Math.max(top, along)];
    }
    this.target = right.map((_, n) => (right[n] * (left + rightmost) + up[n] * (bottom + top)) / 2);
    const [wide, high] = [rightmost - left, top - bottom].map((size) => Math.max(size / 2, 0.05));
    this.zoom = Math.min(0.86 / high, (0.86 * this.canvas.clientWidth) / (this.canvas.clientHeight || 1) / wide) || 1;
  }

  /** The directions to the right, upward, and towards the eye. */
  axes() {
    const [s, c, sp, cp] = [Math.sin(this.yaw), Math.cos(this.yaw), Math.sin(this.pitch), Math.cos(this.pitch)];
    return [[c, s, 0], [-s * sp, c * sp, cp], [s * cp, -c * cp, sp]];
  }

  /**
   * @param {number} dx
   * @param {number} dy In pixels, as for `pan`.
   */
  orbit(dx, dy) {
    if (this.flat) return this.pan(dx, dy);
    this.yaw -= dx * 0.008;
    this.pitch = clamp(this.pitch + dy * 0.008, -Math.PI / 2, Math.PI / 2);
  }

  /**
   * Moves the picture by some pixels.
   * @param {number} dx
   * @param {number} dy
   */
  pan(dx, dy) {
    const [right, up] = this.axes(), pixel = 2 / (this.zoom * this.canvas.clientHeight);
    this.target = this.target.map((x, n) => clamp(x + pixel * (dy * up[n] - dx * right[n]), -1.2, 1.2));
  }

  /**
   * Magnifies the picture, keeping what is at a place in the window there.
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  magnify(factor, x, y) {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const [dx, dy] = [x - left - width / 2, y - top - height / 2];
    const before = this.zoom;
    this.zoom = clamp(before * factor, 0.1, 1e4);
    this.pan(dx * (1 - this.zoom / before), dy * (1 - this.zoom / before));
  }

  /**
   * Listens to the canvas. One pointer turns; two, or the right button, or Shift, pan; the wheel
   * and a pinch zoom. A press that does not move is a click.
   * @param {() => void} moved
   * @param {(x: number, y: number) => void} clicked
   */
  listen(moved, clicked) {
    const { canvas } = this;
    /** @type {Map<number, PointerEvent>} */
    const pointers = new Map();
    let travel = 0;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      travel = pointers.size === 0 && event.button === 0 ? 0 : Infinity;
      pointers.set(event.pointerId, event);
    });
    canvas.addEventListener("pointermove", (event) => {
      const last = pointers.get(event.pointerId);
      if (!last) return;
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      const other = [...pointers.values()].find((pointer) => pointer !== last);
      pointers.set(event.pointerId, event);
      travel += Math.hypot(dx, dy);
      if (other) {
        const spread = (/** @type {PointerEvent} */ one) => 1 + Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
        this.pan(dx / 2, dy / 2);
        this.magnify(spread(event) / spread(last), (event.clientX + other.clientX) / 2, (event.clientY + other.clientY) / 2);
      } else if (event.buttons > 1 || event.shiftKey) {
        this.pan(dx, dy);
      } else {
        this.orbit(dx, dy);
      }
      moved();
    });
    canvas.addEventListener("pointerup", (event) => {
      if (pointers.delete(event.pointerId) && travel < 5) clicked(event.offsetX, event.offsetY);
    });
    canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      // Some wheels count in lines, and a pinch on a trackpad comes as small steps with Ctrl.
      const speed = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.0015;
      this.magnify(Math.exp(clamp(-event.deltaY * speed, -0.5, 0.5)), event.clientX, event.clientY);
      moved();
    }, { passive: false });
    canvas.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[event.key];
      const factor = { "+": 1.2, "=": 1.2, "-": 1 / 1.2 }[event.key];
      if (step) this[event.shiftKey ? "pan" : "orbit"](step[0], step[1]);
      if (factor) this.zoom = clamp(this.zoom * factor, 0.1, 1e4);
      if (step || factor) moved();
    });
  }
}
