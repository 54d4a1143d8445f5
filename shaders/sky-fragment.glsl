precision highp float;
uniform vec3 horizon; // the fog's colour, so that the land melts into it
uniform vec3 zenith;
uniform vec3 toSun;
varying vec3 vDirection;

void main() {
  vec3 direction = normalize(vDirection);
  float height = max(direction.y, 0.0);
  float sun = max(dot(direction, toSun), 0.0);
  vec3 glow = vec3(1.0, 0.9, 0.7) * (0.3 * pow(sun, 10.0) + pow(sun, 900.0)) * smoothstep(0.0, 0.15, height);
  gl_FragColor = vec4(mix(horizon, zenith, 1.0 - pow(1.0 - height, 3.0)) + glow, 1.0);
}
