// The published queries of ETH Zürich's forest_gen, on its three OctoMaps. About 25 s.
//   npx tsx bench/forest-queries.ts FOLDER [BUDGET_MS]
// FOLDER holds forest0.bt, forest1.bt, forest2.bt and forest_queries.csv (map_id, start and end of each query).
import { join } from 'node:path';
import Papa from 'papaparse';
import { readInput } from '../src/cli/files.js';
import { importMap } from '../src/formats/import-map.js';
import { pieceAt, restingAt } from '../src/math/trajectory.js';
import { plan } from '../src/planner/plan.js';
import { prepareLevel } from '../src/sim/plan-level.js';
import { decodeText } from '../src/world/text.js';

const RADIUS = 0.3;
const CHECK_PERIOD = 0.002;

const [folder, budget = '50'] = process.argv.slice(2);
if (!folder) {
  console.error('usage: tsx bench/forest-queries.ts FOLDER [BUDGET_MS]');
  process.exit(2);
}

const { data: queries } = Papa.parse<Record<string, number>>(
  decodeText(readInput(join(folder, 'forest_queries.csv'))),
  {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  },
);
const firstSolutionMs: number[] = [];
let leastClearance = Infinity;

for (const map of new Set(queries.map((query) => query.map_id))) {
  const file = join(folder, `forest${map}.bt`);
  const { level } = await importMap(readInput(file), file, { radius: RADIUS });
  const { context, obstacles } = prepareLevel(level, 1);
  for (const [index, query] of queries.entries()) {
    if (query.map_id !== map) continue;
    const [start, goal] = ['start', 'end'].map((end) => ['x', 'y', 'z'].map((axis) => query[`${end}_${axis}`])) as [
      number,
      number,
      number,
    ][];
    const { status, pieces, convergence } = plan(context, restingAt(start), [{ position: goal }], {
      ms: Number(budget),
    });
    if (status !== 'solved' || convergence[0][0] > Number(budget)) {
      const room = [start, goal].map((point) => obstacles.distance(point).toFixed(3)).join(' and ');
      console.log(`query ${index}: ${status === 'solved' ? 'late' : status}; its ends are ${room} m from an obstacle`);
      continue;
    }
    firstSolutionMs.push(convergence[0][0]);
    for (const piece of pieces) {
      for (let t = 0; t < piece.duration; t += CHECK_PERIOD) {
        leastClearance = Math.min(leastClearance, obstacles.distance(pieceAt(piece, 0, t)));
      }
    }
  }
}

firstSolutionMs.sort((a, b) => a - b);
const quantile = (share: number): string => firstSolutionMs[Math.ceil(share * firstSolutionMs.length) - 1]?.toFixed(1);
console.log(`${firstSolutionMs.length} of ${queries.length} solved within ${budget} ms at a radius of ${RADIUS} m`);
console.log(`first solution: median ${quantile(0.5)} ms, 99th percentile ${quantile(0.99)} ms`);
console.log(`least true clearance: ${leastClearance.toFixed(3)} m`);
