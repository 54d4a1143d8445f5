precision highp float;
uniform float opacity;
uniform float dash; // a dash and its gap (m), or 0 for a solid line
uniform float rim; // how much the edges darken, which sets a line off from any background
varying vec3 vColour;
varying vec3 vFromEye;
varying vec2 vPlace;

void main() {
  if (dash > 0.0 && fract(vPlace.y / dash) > 0.6) discard;
  // A line that brushes the camera would fill the view.
  float clear = smoothstep(0.6, 1.5, length(vFromEye));
  gl_FragColor = vec4(vColour * (1.0 - rim * smoothstep(0.45, 1.0, abs(vPlace.x))), opacity * clear);
}
