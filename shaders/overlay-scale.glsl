// A colour scale of eight evenly spaced stops, shared by the overlays' vertex shaders.
uniform vec3 stops[8];

vec3 scaleColour(float value) {
  float at = clamp(value, 0.0, 1.0) * 7.0;
  int low = int(min(at, 6.0));
  return mix(stops[low], stops[low + 1], at - float(low));
}
