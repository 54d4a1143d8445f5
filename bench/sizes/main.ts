// What files cost as they grow: `npm run bench:sizes [-- imports exports report record lockstep]`.
import { benchExports, benchLockstep, benchRecord } from './flights.js';
import { benchImports } from './imports.js';
import { benchReport } from './report.js';

const PARTS: Record<string, () => unknown> = {
  imports: benchImports,
  exports: benchExports,
  report: benchReport,
  record: benchRecord,
  lockstep: benchLockstep,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}": choose from ${Object.keys(PARTS).join(', ')}.`);
for (const name of names) await PARTS[name]();
