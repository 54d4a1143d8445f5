attribute vec3 position;
attribute vec2 uv;
uniform mat4 viewProjection;
varying vec2 vUv;

void main() {
  vUv = uv;
  gl_Position = viewProjection * vec4(position, 1.0);
}
