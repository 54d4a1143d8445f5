// Added to Babylon's standard fragment shader by src/babylon/views/surface-plugin.ts.
// Uniforms: surfaceFocus (what must stay in sight; w is 0 for nothing) and surfaceView (metres per unit, ceiling).
uniform highp sampler3D surfaceNoise;
// Metres in the obstacle's own frame, with its axis along y.
varying vec3 vSurface;

// Smooth noise from 0 to 1, with features one unit across.
vec4 noiseAt(vec3 p) {
  return texture(surfaceNoise, p / 32.0);
}

// How much of a fragment to take away, 0 to 1, within a cone from the eye that is `radius` metres wide at the focus.
float inTheWay(float radius, float growth) {
  vec3 sight = (surfaceFocus.xyz - vEyePosition.xyz) * surfaceView.x;
  vec3 here = (vPositionW - vEyePosition.xyz) * surfaceView.x;
  float range = max(length(sight), 1e-3);
  float along = dot(here, sight) / range;
  float aside = length(here - sight * (along / range));
  float width = (radius + growth * range) * (0.12 + 0.88 * along / range);
  return surfaceFocus.w * (1.0 - smoothstep(0.65 * width, width, aside)) * smoothstep(0.2, 0.9, range - along);
}

// The patterns are numbered as in src/babylon/views/looks.ts.
vec3 solidPattern(float pattern, vec3 p) {
  bool bark = pattern < 1.5;
  bool birch = !bark && pattern < 2.5;
  vec4 fine = noiseAt(p * (bark ? vec3(34.0, 4.5, 34.0) : birch ? vec3(7.0, 24.0, 7.0) : vec3(9.0, 14.0, 9.0)));
  vec4 broad = noiseAt(p * (bark || birch ? vec3(3.5, 1.7, 3.5) : vec3(0.9, 2.2, 0.9)));
  if (bark) {
    float ridge = smoothstep(0.0, 0.2, abs(fine.r - 0.5));
    vec3 lichen = mix(vec3(1.0), vec3(0.94, 1.12, 0.94), smoothstep(0.5, 0.8, broad.g));
    return lichen * (0.68 + 0.32 * ridge + 0.22 * (fine.g - 0.5)) * (0.85 + 0.4 * broad.r);
  }
  if (birch) return vec3(1.0 - 0.78 * smoothstep(0.62, 0.72, 0.62 * fine.r + 0.42 * broad.r)) * (0.88 + 0.2 * broad.g);
  if (pattern < 3.5) return (0.62 + 0.5 * broad.r + 0.26 * fine.r) * mix(vec3(1.0), vec3(1.08, 1.0, 0.88), broad.g);
  return vec3(0.92 + 0.1 * broad.r + 0.06 * fine.r);
}

// Rows of windows on upright faces, 3 m apart. They blur to their mean where they would be finer than a pixel.
vec3 windowPattern(vec3 p, vec3 normal) {
  vec2 place = vec2(abs(normal.x) > 0.5 ? p.z : p.x, p.y) / vec2(2.2, 3.0);
  vec2 blur = fwidth(place) + 1e-4;
  vec2 inside = 1.0 - smoothstep(0.26 - blur, 0.26 + blur, abs(fract(place) - 0.5));
  float glass = mix(inside.x * inside.y, 0.27, smoothstep(0.15, 0.5, max(blur.x, blur.y)));
  return abs(normal.y) > 0.5 ? vec3(0.7) : mix(vec3(1.0), vec3(0.36, 0.5, 0.66), glass);
}

// Patches of lusher and drier ground, which also hide where its texture repeats.
vec3 groundPattern(vec3 p) {
  vec4 broad = noiseAt(vec3(0.22 * p.x + 0.1 * p.z, 0.5, 0.22 * p.z - 0.1 * p.x));
  return mix(vec3(0.86, 1.04, 0.84), vec3(1.14, 1.0, 0.94), broad.r) * (0.86 + 0.3 * broad.g);
}
