/**
 * A gpu.js kernel, loaded as text: a further axis of the signed distance transform, from cells to the corners between them.
 *
 * `cells` holds squared distances, negative inside obstacles, `stride` apart along the axis. The output is 2·reach − 1
 * shorter along it, and `span` is the stride times that length.
 */
export function distancePass(cells, reach, stride, span) {
  const index = this.thread.y * this.constants.rowLength + this.thread.x;
  let spans = Math.floor(index / span);
  // A GPU's division is inexact.
  if (spans * span > index) spans -= 1;
  if (spans * span + span <= index) spans += 1;
  // The cell that follows this corner.
  const at = index + stride * (reach + spans * (2 * reach - 1));
  let sign = 1;
  if (cells[at] < 0) sign = -1;
  let best = reach * reach;
  for (let gap = 0; gap < this.constants.maxReach; gap++) {
    if (gap * gap >= best) break;
    const after = sign * cells[at + stride * gap];
    const before = sign * cells[at - stride - stride * gap];
    // A cell of the other sign is itself the surface.
    best = Math.min(best, gap * gap + Math.max(0, Math.min(after, before)));
  }
  return sign * best;
}
