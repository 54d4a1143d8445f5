/** Small, since one array that lives on keeps its whole slab. */
const SLAB_BYTES = 8192;

let slab = new ArrayBuffer(0);
let used = 0;

/** Zeros, as from `new Float64Array`, but cut from a shared buffer: a buffer of its own costs several times as much. */
export function doubles(length: number): Float64Array {
  const bytes = 8 * length;
  if (bytes > SLAB_BYTES / 2) return new Float64Array(length);
  if (used + bytes > slab.byteLength) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += bytes;
  return new Float64Array(slab, used - bytes, length);
}
