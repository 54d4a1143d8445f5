// Decompresses LAZ with laz-perf, which trusts a file's sizes: they are checked here first.
import { createLazPerf } from 'laz-perf';
import { InputError } from '../../world/input-error.js';
import { grouped } from '../../world/text.js';
import { checkCount, counted, cutShort } from '../meshes/mesh.js';
import { viewOf } from '../scalars.js';
import { wasmAt } from '../wasm-file.js';
import { POINT_BYTES, type LasHeader } from './las-header.js';
import type { PointSource } from './las.js';

const LASZIP_RECORD = 'laszip encoded/22204';
const FORMATS = [0, 1, 2, 3, 6, 7, 8];
/** By point format. Each extra byte is one more. */
const LAYERS: Record<number, number> = { 6: 9, 7: 10, 8: 11 };
const VARIABLE_CHUNKS = 0xffffffff;
const ADVICE = 'unpack it to a .las file with laszip';

/** From format 6 on, a chunk is a plain point, a count, the sizes of its layers, and the layers. */
function layeredPoints(view: DataView, { begin, format, stride }: LasHeader, table: number): number {
  const layers = LAYERS[format] + stride - POINT_BYTES[format];
  let [points, at] = [0, begin + 8];
  while (at + stride + 4 + 4 * layers <= table) {
    points += view.getUint32(at + stride, true);
    const sizes = at + stride + 4;
    at = sizes + 4 * layers;
    for (let layer = 0; layer < layers; layer++) at += view.getUint32(sizes + 4 * layer, true);
  }
  if (at !== table) throw new InputError('the file is damaged: its chunks do not end where their table begins');
  return points;
}

/** The points come in chunks of a stated size, and a table after the last one counts them. */
function checkChunks(bytes: Uint8Array, header: LasHeader): void {
  const { points, format, begin, stride, records } = header;
  const settings = records.get(LASZIP_RECORD);
  if (!settings || settings.length < 34) throw new InputError('the header is wrong: it lacks the record of LASzip');
  if (viewOf(settings).getUint16(0, true) < 2) throw new InputError(`its compression is too old; ${ADVICE}`);
  const view = viewOf(bytes);
  const promised = counted(points, 'point');
  if (begin + 8 > bytes.length) throw cutShort(promised, 'no data follows');
  const table = Number(view.getBigInt64(begin, true));
  if (table < begin + 8) throw new InputError(`it was written as a stream, or never finished; ${ADVICE}`);
  if (table + 8 > bytes.length) throw cutShort(`over ${counted(table, 'byte')}`, `it holds ${grouped(bytes.length)}`);
  const [chunks, chunkPoints] = [view.getUint32(table + 4, true), viewOf(settings).getUint32(12, true)];
  // Each chunk begins with a point that is not compressed.
  const fits = chunks * stride <= table - begin;
  if (!fits || (chunkPoints !== VARIABLE_CHUNKS && Math.ceil(points / chunkPoints) !== chunks)) {
    throw cutShort(promised, `it holds ${counted(chunks, 'chunk')} of ${grouped(chunkPoints)}`);
  }
  const held = format in LAYERS ? layeredPoints(view, header, table) : points;
  if (held !== points) throw cutShort(promised, `it holds ${grouped(held)}`);
}

export async function compressedPoints(bytes: Uint8Array, header: LasHeader): Promise<PointSource> {
  const { points, format, stride } = header;
  if (points === 0) return () => {};
  if (!FORMATS.includes(format)) throw new InputError(`point format ${format} is not read compressed; ${ADVICE}`);
  checkChunks(bytes, header);
  checkCount(points, 'points');
  // An instance for each file, since its memory never shrinks and a damaged file may leave it unusable.
  const wasm = new URL('../../../node_modules/laz-perf/lib/web/laz-perf.wasm', import.meta.url);
  const laz = await createLazPerf({ ...wasmAt(wasm), printErr: () => {} });
  return (visit) => {
    let point = 0;
    try {
      const [file, record] = [laz._malloc(bytes.length), laz._malloc(stride)];
      laz.HEAPU8.set(bytes, file);
      const reader = new laz.LASZip();
      reader.open(file, bytes.length);
      for (let view = viewOf(laz.HEAPU8); point < points; point++) {
        reader.getPoint(record);
        if (view.buffer !== laz.HEAPU8.buffer) view = viewOf(laz.HEAPU8);
        visit(view, record);
      }
    } catch (cause) {
      const found = `only ${grouped(point)} can be unpacked`;
      throw Object.assign(cutShort(counted(points, 'point'), found), { cause });
    }
  };
}
