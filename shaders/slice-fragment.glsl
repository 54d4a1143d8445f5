// A level cut through the distance field: solid, too near for the vehicle, and free space with contours.
uniform sampler2D distances; // -reach to reach, as 0 to 1
uniform float reach; // m
uniform float radius; // the vehicle's, m
uniform vec3 solid;
uniform vec3 tooNear;
varying vec2 vUv;

const float CONTOUR = 0.2; // m

void main() {
  float metres = (2.0 * texture2D(distances, vUv).r - 1.0) * reach;
  float share = (metres - radius) / max(reach - radius, 1e-3);
  float offContour = abs(fract((metres - radius) / CONTOUR + 0.5) - 0.5);
  float contour = (1.0 - smoothstep(0.04, 0.12, offContour)) * step(share, 0.95);
  vec4 free = vec4(mix(scaleColour(share), vec3(1.0), 0.4 * contour), mix(0.85, 0.55, share));
  gl_FragColor = metres < 0.0 ? vec4(solid, 0.95) : metres < radius ? vec4(tooNear, 0.9) : free;
}
