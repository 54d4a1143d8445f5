// What importing a cloud costs as it grows, for docs/maps.md: `npx tsx bench/import.ts`, about a minute.
import { importMap } from '../src/formats/import-map.js';
import { Random } from '../src/math/random.js';
import { las, obj } from '../tests/formats/fixtures.js';
import { printTable } from './table.js';

const SIZES = [10_000, 100_000, 1_000_000];
/** Points a square metre, as from a drone's lidar. */
const DENSITY = 100;

/** Rolling ground, with a fifth of the points on a trunk every 4 m. A larger scan covers more land. */
function scan(count: number): number[][] {
  const random = new Random(1);
  const side = Math.sqrt(count / DENSITY);
  return Array.from({ length: count }, () => {
    const isTrunk = random.next() < 0.2;
    const [x, y] = [0, 1]
      .map(() => random.between(0, side))
      .map((at) => (isTrunk ? 4 * Math.floor(at / 4) + ((at / 4) % 0.3) : at));
    const z = 2 * Math.sin(x / 9) * Math.cos(y / 11) + (isTrunk ? random.between(0, 12) : 0);
    return [500_000 + x, 5_400_000 + y, 300 + z].map((at) => +at.toFixed(3));
  });
}

const WRITERS: Record<string, (points: number[][]) => Uint8Array> = {
  '.las': (points) => las(points),
  '.xyz': (points) => Buffer.from(points.map((point) => point.join(' ')).join('\n')),
  '.obj': (points) => obj(points, []),
};

async function cpuSeconds(bytes: Uint8Array, ending: string): Promise<number> {
  const before = process.cpuUsage();
  await importMap(bytes, `scan${ending}`);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const scans = SIZES.map(scan);
const rows: string[][] = [];
for (const [ending, write] of Object.entries(WRITERS)) {
  await cpuSeconds(write(scans[1]), ending);
  const seconds: number[] = [];
  for (const points of scans) seconds.push(await cpuSeconds(write(points), ending));
  rows.push([ending, ...seconds.map((time) => time.toFixed(2)), (seconds[2] / seconds[1]).toFixed(1)]);
}
printTable('CPU seconds to import a scan', ['file', ...SIZES.map((size) => `${size} points`), 'last step, ×'], rows);
