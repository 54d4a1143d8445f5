/**
 * A gpu.js kernel: one axis of the signed distance transform, from cells to the corners between them. It is loaded as
 * text, as gpu.js cannot translate minified functions.
 *
 * `cells` holds squared distances, negative inside obstacles. The axis is the unit vector (alongX, alongY, alongZ),
 * and the output is 2·reach − 1 shorter along it than the input. A batch's grids are stacked along z, and each
 * takes `depth` layers of the output.
 */
export function distancePass(cells, reach, depth) {
  const dx = this.constants.alongX;
  const dy = this.constants.alongY;
  const dz = this.constants.alongZ;
  // The cell that follows this corner.
  const x = this.thread.x + dx * reach;
  const y = this.thread.y + dy * reach;
  const grid = Math.floor((this.thread.z + 0.5) / depth);
  const z = this.thread.z + dz * (reach + grid * (2 * reach - 1));
  let sign = 1;
  if (cells[z][y][x] < 0) sign = -1;
  let best = reach * reach;
  for (let gap = 0; gap < this.constants.maxReach; gap++) {
    if (gap * gap >= best) break;
    const back = gap + 1;
    const after = sign * cells[z + dz * gap][y + dy * gap][x + dx * gap];
    const before = sign * cells[z - dz * back][y - dy * back][x - dx * back];
    // A cell of the other sign is itself the surface.
    best = Math.min(best, gap * gap + Math.max(0, Math.min(after, before)));
  }
  return sign * best;
}
