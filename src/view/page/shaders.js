// The programs that draw pieces. They have no attributes: a vertex finds its piece by its number, and
// reads everything from textures, so exploding and clipping change only uniforms.

/** The texels to a row of every texture. */
export const ROW = 4096;

const PRELUDE = `
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;
uniform vec4 plane;
uniform bool whole;
`;

const VERTEX = `
uniform sampler2D centres;
uniform usampler2D corners, looks, tints;
uniform mat3 rotation;
uniform vec3 target, plain;
uniform vec2 viewport;
uniform float zoom, perspective, explode, shrink, own, size, bold, lift;
flat out vec3 colour;
flat out int piece, blended;
out vec3 tint;
out vec3 seen;
out float beyond;

ivec2 at(int n) { return ivec2(n % ${ROW}, n / ${ROW}); }
vec3 centre(uint id) { return texelFetch(centres, at(int(id)), 0).xyz; }
vec3 channels(uint rgb) { return vec3(uvec3(rgb >> 16, rgb >> 8, rgb) & 255u) / 255.0; }

// The divisor keeps the exploded complex in the picture.
vec3 view(vec3 point, vec3 body) {
  vec3 moved = (mix(point, body, shrink) + explode * body) / (1.0 + 0.85 * explode);
  return rotation * (moved - target);
}

// Lines and dots are lifted towards the eye by some pixels, so that their faces do not cut into them.
vec4 project(vec3 v, float pixels) {
  float w = 1.0 - perspective * v.z, z = v.z + pixels * max(2.0 / (zoom * viewport.y), 2e-5);
  return vec4(v.xy * zoom * vec2(viewport.y / viewport.x, 1.0), -0.05 * z * w / (1.0 - perspective * z), w);
}

void main() {
  piece = gl_VertexID / VERTICES;
  int corner = gl_VertexID % VERTICES;
  uvec4 ids = texelFetch(corners, at(piece), 0);
  uint look = texelFetch(looks, at(piece), 0).x;
  colour = mix(plain, channels(look), own);
  blended = int(look >> 25);
  float width = (look >> 24 & 1u) == 0u ? size : bold;
  vec3 body = centre(ids.w);
#if VERTICES == 6
  bool far = corner == 1 || corner == 2 || corner == 4;
  uint vertex = far ? ids.y : ids.x;
  vec3 point = centre(vertex);
  seen = view(point, body);
  gl_Position = project(seen, lift + width);
  vec4 other = project(view(centre(far ? ids.x : ids.y), body), 0.0);
  vec2 outward = normalize((gl_Position.xy / gl_Position.w - other.xy / other.w) * viewport + 1e-9);
  vec2 across = vec2(-outward.y, outward.x) * (far == (corner == 2 || corner >= 4) ? 1.0 : -1.0);
  gl_Position.xy += (across + 0.6 * outward) * width / viewport * gl_Position.w;
#else
  uint vertex = corner == 0 ? ids.x : corner == 1 ? ids.y : ids.z;
  vec3 point = centre(vertex);
  seen = view(point, body);
  gl_Position = project(seen, lift + width);
  gl_PointSize = max(width, 1.0);
#endif
  tint = blended == 0 ? colour : channels(texelFetch(tints, at(int(vertex)), 0).x);
  beyond = dot(plane.xyz, whole ? body : point) - plane.w;
}`;

const FRAGMENT = `
uniform vec3 background;
uniform float opacity, haze;
uniform int firstPick;
flat in vec3 colour;
flat in int piece, blended;
in vec3 tint;
in vec3 seen;
in float beyond;
out vec4 pixel;

void main() {
  vec3 lit = blended == 0 ? colour : tint;
#if VERTICES == 3
  vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
  float key = max(dot(normal, normalize(vec3(-0.42, 0.62, 0.66))), 0.0);
  float fill = max(dot(normal, normalize(vec3(0.75, -0.1, 0.5))), 0.0);
  // Shade is cool and light is warm. A flat complex keeps its colours as they are.
  if (haze > 0.0) lit *= vec3(0.40, 0.42, 0.47) + vec3(0.60, 0.58, 0.53) * key + 0.13 * (fill + normal.z);
#elif VERTICES == 1
  if (length(gl_PointCoord - 0.5) > 0.5) discard;
#endif
  if (beyond > 0.0) discard;
  pixel = vec4(mix(lit, background, haze * smoothstep(-0.5, 1.1, -seen.z)), opacity);
  if (firstPick > 0) {
    int id = firstPick + piece;
    pixel = vec4(ivec4(id, id >> 8, id >> 16, id >> 24) & 255) / 255.0;
  }
}`;

/**
 * The vertex and the fragment shader for pieces that are drawn with so many vertices.
 * @param {number} vertices
 */
export function shaderSources(vertices) {
  return [VERTEX, FRAGMENT].map((source) => `#version 300 es\n#define VERTICES ${vertices}\n${PRELUDE}${source}`);
}
