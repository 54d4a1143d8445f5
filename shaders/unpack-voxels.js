/**
 * A gpu.js kernel, loaded as text: from voxels packed eight to a number, to `cap` for each free one and its negative for
 * each occupied one. The halves keep inexact division and powers from crossing a whole number.
 */
export function unpackVoxels(bytes, cap) {
  const column = Math.floor((this.thread.x + 0.5) / 8);
  const byte = bytes[this.thread.z][this.thread.y][column];
  const shifted = (byte + 0.5) / Math.pow(2, this.thread.x - 8 * column + 1);
  if (shifted - Math.floor(shifted) > 0.5) return -cap;
  return cap;
}
