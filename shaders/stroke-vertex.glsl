// Widens a line into a ribbon that faces the camera. It works in the world, so lines may pass behind the camera.
attribute vec3 position;
attribute vec4 along; // the line's direction, and the side: -1, 1, or 0 where one line ends and the next begins
attribute vec2 detail; // the value to colour by, and metres along the line
uniform mat4 viewProjection;
uniform mat4 projection;
uniform vec3 cameraPosition;
uniform float viewHeight; // CSS pixels
uniform vec2 width; // at least this many pixels, and this many metres
varying vec3 vColour;
varying vec3 vFromEye;
varying vec2 vPlace;

void main() {
  vFromEye = position - cameraPosition;
  float pixel = 2.0 * length(vFromEye) / (projection[1][1] * viewHeight);
  vec3 across = cross(along.xyz, vFromEye);
  across /= max(length(across), 1e-9);
  vColour = scaleColour(detail.x);
  vPlace = vec2(along.w, detail.y);
  gl_Position = viewProjection * vec4(position + 0.5 * along.w * max(width.x * pixel, width.y) * across, 1.0);
}
