import { InputError } from '../../world/input-error.js';

/** Three bytes can stand for at most 264. */
const BEST_RATIO = 88;

/** Unpacks LZF, which must give exactly `size` bytes. */
export function unpackLzf(packed: Uint8Array, size: number): Uint8Array {
  const damaged = (): InputError => new InputError('the compressed data is damaged');
  if (size > packed.length * BEST_RATIO) throw damaged();
  const out = new Uint8Array(size);
  let read = 0;
  let written = 0;
  while (read < packed.length) {
    const control = packed[read++];
    let length = control >> 5;
    if (length === 0) {
      if (read + control >= packed.length || written + control >= size) throw damaged();
      for (let i = 0; i <= control; i++) out[written++] = packed[read++];
      continue;
    }
    if (length === 7) length += packed[read++];
    let from = written - ((control & 31) << 8) - packed[read++] - 1;
    if (read > packed.length || from < 0 || written + length + 2 > size) throw damaged();
    for (let i = 0; i < length + 2; i++) out[written++] = out[from++];
  }
  if (written !== size) throw damaged();
  return out;
}
