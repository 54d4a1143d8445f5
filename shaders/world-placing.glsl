// Added to Babylon's standard vertex shader, once worldPos is known, by src/babylon/views/surface-plugin.ts.
vec3 surfaceScale = vec3(length(finalWorld[0].xyz), length(finalWorld[1].xyz), length(finalWorld[2].xyz));
vSurface = (positionUpdated * surfaceScale + finalWorld[3].xyz) * surfaceView.x;
#ifdef SURFACE_UPRIGHT
// The ceiling lowers the lid of a cylinder or a box, and shrinks to a point one that is wholly above it.
if (worldPos.y > surfaceView.y) {
  vSurface.y -= (worldPos.y - surfaceView.y) * surfaceView.x;
  worldPos.y = surfaceView.y;
}
if (finalWorld[3].y - surfaceScale.y >= surfaceView.y) worldPos = finalWorld[3];
#endif
