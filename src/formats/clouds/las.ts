// Laser scans in ASPRS LAS, plain or compressed as LAZ.
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import type { MapOptions } from '../map-options.js';
import { checkCount, cloudOf, counted, cutShort, type Mesh } from '../meshes/mesh.js';
import { isPadding, viewOf } from '../scalars.js';
import { readLasHeader, type LasHeader } from './las-header.js';
import { lasUnits } from './las-units.js';

/** Ground, its key points, water and road surface: what cannot be flown under. */
const GROUND_CLASSES = [2, 8, 9, 11];
const NOISE_CLASSES = [7, 18];
/** From this format on, the class has a byte of its own. */
const FIRST_WIDE_FORMAT = 6;

/** Shows `visit` where each point's record is. */
export type PointSource = (visit: (view: DataView, at: number) => void) => void;

function plainPoints(bytes: Uint8Array, { points, begin, end, stride }: LasHeader): PointSource {
  const held = Math.floor((end - begin) / stride);
  if (held < points) throw cutShort(counted(points, 'point'), `it holds ${grouped(held)}`);
  if (held > points && !isPadding(bytes.subarray(begin + points * stride, end))) {
    throw new InputError(`the header is wrong: it promises ${counted(points, 'point')}, but more data follows them`);
  }
  const view = viewOf(bytes);
  return (visit) => {
    for (let point = 0; point < points; point++) visit(view, begin + point * stride);
  };
}

export async function readLas(bytes: Uint8Array, { unit }: MapOptions): Promise<Mesh> {
  const header = readLasHeader(bytes);
  const { points, format, scale, offset } = header;
  const { metres, notes } = unit ? { metres: [1, 1, 1], notes: [] as string[] } : lasUnits(header);
  const forEachPoint = header.isCompressed
    ? await (await import('./laz.js')).compressedPoints(bytes, header)
    : plainPoints(bytes, header);
  checkCount(points, 'points');
  // Before format 6, nothing else shows that a compressed file holds a few more points than it says.
  if (header.isCompressed && header.returns > points) {
    notes.push(`Warning: the header also counts ${counted(header.returns, 'return')}, so points may be missing.`);
  }

  const vertices = new Float64Array(3 * points);
  const isGround = new Uint8Array(points);
  const isWide = format >= FIRST_WIDE_FORMAT;
  let kept = 0;
  forEachPoint((view, at) => {
    const flags = view.getUint8(at + 15);
    const kind = isWide ? view.getUint8(at + 16) : flags & 31;
    const isWithheld = flags & (isWide ? 4 : 128);
    if (isWithheld || NOISE_CLASSES.includes(kind)) return;
    for (let axis = 0; axis < 3; axis++) {
      vertices[3 * kept + axis] = (view.getInt32(at + 4 * axis, true) * scale[axis] + offset[axis]) * metres[axis];
    }
    isGround[kept++] = Number(GROUND_CLASSES.includes(kind));
  });
  if (kept < points) {
    if (kept === 0) throw new InputError(`all ${counted(points, 'point')} are marked as noise or withheld`);
    notes.push(`Left out ${grouped(points - kept)} more, of ${grouped(points)}, that are marked as noise or withheld.`);
  }
  return { ...cloudOf(vertices.subarray(0, 3 * kept), notes), isGround: isGround.includes(1) ? isGround : undefined };
}
