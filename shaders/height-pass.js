/**
 * A gpu.js kernel: the first pass of the signed distance transform, along z. It is loaded as text, as gpu.js cannot
 * translate minified functions. Slabs are low, so this pass sheds most of their padding before anything is stored.
 *
 * `words` holds voxels, 16 to a number and `rowWords` numbers to a row of `width` voxels; a layer has `rows` rows. The
 * output is the squared distance to the nearest voxel of the other kind above or below, negative inside obstacles.
 */
export function heightPass(words, reach, width, rows, rowWords) {
  const index = this.thread.y * this.constants.rowLength + this.thread.x;
  let row = Math.floor(index / width);
  // A GPU's division and powers are inexact.
  if (row * width > index) row -= 1;
  if (row * width + width <= index) row += 1;
  const x = index - row * width;
  const column = Math.floor(x * 0.0625);
  const scale = 0.5 / Math.round(Math.pow(2, x - 16 * column));
  const stride = rows * rowWords;
  // The voxel above this corner. Its bit is the first binary digit after the point, and the half keeps that so.
  const at = row * rowWords + column + reach * stride;
  const own = (words[at] + 0.5) * scale;
  let sign = 1;
  if (own - Math.floor(own) > 0.5) sign = -1;
  let nearest = reach;
  for (let gap = 0; gap < this.constants.maxReach; gap++) {
    if (gap >= nearest) break;
    const above = (words[at + stride * gap] + 0.5) * scale;
    const below = (words[at - stride - stride * gap] + 0.5) * scale;
    if (sign * (above - Math.floor(above) - 0.5) > 0 || sign * (below - Math.floor(below) - 0.5) > 0) nearest = gap;
  }
  return sign * nearest * nearest;
}
