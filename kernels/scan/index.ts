// AssemblyScript. `npm run kernels` compiles it into src/field/sensing/scan-code.ts.
// The work that is done for each ray of a scan, or each voxel that it shows or adds. It keeps nothing for long: the
// caller lays out the memory and passes addresses.
export { castRectangle, chooseShape } from './cast';
export { listHits } from './hits';
export { measure } from './measure';
export { castShapes } from './outline';
export { aimRays } from './rays';
export { lookAtRow, lookAtRows } from './sight';
export { stampedSquares, stampVoxels } from './stamp';

/** The address of new memory, which is never freed. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}
