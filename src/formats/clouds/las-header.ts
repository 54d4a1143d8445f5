// The header of an ASPRS LAS file, versions 1.0 to 1.4.
import type { Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { counted, cutShort } from '../meshes/mesh.js';
import { viewOf } from '../scalars.js';

/** Bytes in a point of each format, without extra fields. */
export const POINT_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const [SHORTEST_HEADER, HEADER_OF_1_4] = [227, 375];

export interface LasHeader {
  points: number;
  /** The sum of its counts of first to fifth returns. */
  returns: number;
  format: number;
  isCompressed: boolean;
  /** Where the points begin and end, and the size of one, bytes. */
  begin: number;
  end: number;
  stride: number;
  scale: Vec3;
  offset: Vec3;
  /** Variable-length records, by "user id/record id". */
  records: Map<string, Uint8Array>;
}

/** Extended records, which follow the points, have a longer header. */
function readRecords(bytes: Uint8Array, at: number, count: number, isExtended: boolean): [string, Uint8Array][] {
  const view = viewOf(bytes);
  const records: [string, Uint8Array][] = [];
  const missing = (): InputError => cutShort(counted(count, 'variable-length record'), `it holds ${records.length}`);
  while (records.length < count) {
    const body = at + (isExtended ? 60 : 54);
    if (body > bytes.length) throw missing();
    const end = body + (isExtended ? Number(view.getBigUint64(at + 20, true)) : view.getUint16(at + 20, true));
    if (end > bytes.length) throw missing();
    const [user] = String.fromCharCode(...bytes.subarray(at + 2, at + 18)).split('\0');
    records.push([`${user}/${view.getUint16(at + 18, true)}`, bytes.subarray(body, end)]);
    at = end;
  }
  return records;
}

export function readLasHeader(bytes: Uint8Array): LasHeader {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== 'LASF') throw new InputError('a LAS file begins with "LASF"');
  const [major, minor] = bytes.subarray(24, 26);
  const least = minor >= 4 ? HEADER_OF_1_4 : SHORTEST_HEADER;
  if (bytes.length < least) throw new InputError('the file is cut short: it ends within the header');
  if (major !== 1) throw new InputError(`this is LAS ${major}.${minor}; only versions 1.x are read`);
  const view = viewOf(bytes);
  const [size, begin, stride] = [view.getUint16(94, true), view.getUint32(96, true), view.getUint16(105, true)];
  const long = (at: number): number => (minor >= 3 && at + 8 <= size ? Number(view.getBigUint64(at, true)) : 0);
  if (size < least || begin < size) throw new InputError('the header is wrong: the points begin within it');
  if (begin > bytes.length) throw cutShort(`points from byte ${grouped(begin)}`, `it holds ${grouped(bytes.length)}`);
  // LASzip marks its files in the format's two highest bits.
  const format = bytes[104] & 63;
  if (!(stride >= POINT_BYTES[format])) {
    throw new InputError(`the header is wrong: there is no point format ${format} of ${counted(stride, 'byte')}`);
  }
  const triple = (at: number): Vec3 => [0, 8, 16].map((by) => view.getFloat64(at + by, true)) as Vec3;
  const [scale, offset] = [triple(131), triple(155)];
  if (scale.includes(0) || ![...scale, ...offset].every(Number.isFinite)) {
    throw new InputError('the header is wrong: its scales must be numbers other than 0, and its offsets numbers');
  }
  const [waveformsAt, extendedAt] = [long(227), minor >= 4 ? long(235) : 0];
  return {
    points: (minor >= 4 && long(247)) || view.getUint32(107, true),
    returns: [0, 1, 2, 3, 4].reduce((sum, i) => sum + view.getUint32(111 + 4 * i, true), 0),
    format,
    isCompressed: bytes[104] > 63,
    begin,
    end: Math.min(bytes.length, ...[waveformsAt, extendedAt].filter((at) => at >= begin)),
    stride,
    scale,
    offset,
    records: new Map([
      ...readRecords(bytes.subarray(0, begin), size, view.getUint32(100, true), false),
      ...readRecords(bytes, extendedAt, extendedAt > 0 ? view.getUint32(243, true) : 0, true),
    ]),
  };
}
