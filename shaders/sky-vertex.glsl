// A box round the camera, drawn at the far plane.
attribute vec3 position;
uniform mat4 viewProjection;
varying vec3 vDirection;

void main() {
  vDirection = position;
  vec4 place = viewProjection * vec4(position, 0.0);
  gl_Position = vec4(place.xy, 0.999999 * place.w, place.w);
}
