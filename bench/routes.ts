// Finding the way. `first` and `walls` are timed and need an idle machine; `dense` is the same on every machine.
//   npm run build -- cli && npx tsx bench/routes.ts [first walls dense] [--levels FOLDER] [--seeds 20]
// --levels adds a folder's levels to `first`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { loadLevel } from '../src/cli/level-options.js';
import { nodeHavok as havok } from '../src/cli/node-havok.js';
import { createFlight, type Flight } from '../src/sim/flight.js';
import { printTable } from './table.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { levels: { type: 'string' }, seeds: { type: 'string', default: '20' } },
});
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** In a fresh process: the times of the warm-up and the field, the first solution's (or the proof that there is none), the last two together, and peak memory. */
function timed(file: string, budgetMs = 500): string[] {
  const command = ['--import', REPORT_MEMORY, 'dist/cli/main.js', 'plan', file, '--budget-ms', `${budgetMs}`, '--json'];
  const { stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 1e8 });
  const { status, warmUpMs, fieldMs, planMs, convergence } = JSON.parse(stdout);
  const first = convergence[0]?.[0] ?? planMs;
  return [status, ...[warmUpMs, fieldMs, first, fieldMs + first, Number(stderr) / 1000].map((x) => x.toFixed(0))];
}
const TIMED = ['status', 'warm-up, ms', 'field, ms', 'first solution, ms', 'field and solution', 'peak MB'];

function first(): void {
  const folders = ['levels/routes', ...(flags.levels ? [flags.levels] : [])];
  const files = folders.flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
  printTable(
    'In a fresh process',
    ['level', ...TIMED],
    files.map((file) => [basename(file, '.json'), ...timed(file)]),
  );
}

function walls(): void {
  const folder = mkdtempSync(join(tmpdir(), 'walls-'));
  const rows = [100, 1000].map((half) => {
    const file = join(folder, 'wall.json');
    const bounds = { min: [-100, -1.5 * half, 0], max: [100, 1.5 * half, 30] };
    const obstacles = [
      { type: 'ground', z: 0 },
      { type: 'box', min: [0, -half, 0], max: [1, half, 35] },
    ];
    writeFileSync(file, JSON.stringify({ ...loadLevel('long-wall'), bounds, obstacles }));
    return [`${2 * half} m`, ...timed(file, 2000)];
  });
  rmSync(folder, { recursive: true });
  printTable('Round a wall', ['length', ...TIMED], rows);
}

/** Whether a grid of points 0.1 m apart, each this far from every true surface, joins start and goal. No voxels are used. */
function floodFill({ level, obstacles }: Flight, clearance: number): boolean {
  const { min, max } = level.bounds;
  const sizes = max.map((x, axis) => Math.floor((x - min[axis]) * 10) + 1);
  const indexOf = (cell: number[]): number => cell[0] + sizes[0] * (cell[1] + sizes[1] * cell[2]);
  const cellOf = (point: number[]): number[] => point.map((x, axis) => Math.round((x - min[axis]) * 10));
  const goal = indexOf(cellOf(level.goals[0].position));
  const met = new Uint8Array(sizes[0] * sizes[1] * sizes[2]);
  for (const stack = [cellOf(level.start.position)]; stack.length > 0;) {
    const cell = stack.pop() as number[];
    if (cell.some((i, axis) => i < 0 || i >= sizes[axis]) || met[indexOf(cell)]) continue;
    met[indexOf(cell)] = 1;
    if (obstacles.distance([min[0] + cell[0] / 10, min[1] + cell[1] / 10, min[2] + cell[2] / 10]) < clearance) continue;
    if (indexOf(cell) === goal) return true;
    for (const axis of [2, 0, 1]) stack.push(cell.with(axis, cell[axis] - 1), cell.with(axis, cell[axis] + 1));
  }
  return false;
}

async function dense(): Promise<void> {
  const rows: string[][] = [];
  for (let seed = 1; seed <= Number(flags.seeds); seed++) {
    const flight = await createFlight(loadLevel('forest', ['forest.density=1']), { havok, seed, history: false });
    while (!flight.outcome) flight.step();
    flight.dispose();
    const { outcome, time, waited } = flight.result();
    const widest =
      outcome === 'no-path' ? ([0.4, 0.35, 0.3, 0.25, 0.2].find((c) => floodFill(flight, c)) ?? 'none') : '';
    rows.push([`${seed}`, outcome, time.toFixed(1), waited.toFixed(2), `${widest}`]);
    console.error(...rows[seed - 1]);
  }
  printTable(
    'At 1 trunk/m², on a known map',
    ['seed', 'outcome', 'time, s', 'waited, s', 'clearance of the widest true way, m'],
    rows,
  );
}

const sections: Record<string, () => unknown> = { first, walls, dense };
for (const name of positionals.length > 0 ? positionals : Object.keys(sections)) {
  if (!sections[name]) throw new Error(`no section "${name}"; choose from ${Object.keys(sections).join(', ')}`);
  await sections[name]();
}
