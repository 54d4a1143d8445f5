// A table of trees, as upright trunks on flat ground.
import type { Vec3 } from '../../math/vec3.js';
import { boxAround, shapeBounds } from '../../world/geometry.js';
import { InputError } from '../../world/input-error.js';
import type { Obstacle } from '../../world/obstacle.js';
import { decodeText, quoted } from '../../world/text.js';
import { MAP_LIMITS, UnitQuestion, UNITS, type MapOptions, type Unit } from '../map-options.js';
import { counted } from '../meshes/mesh.js';
import { statedUnit } from '../tables/headings.js';
import { numberReader, takeUnits } from '../tables/numbers.js';
import { findColumns, type Columns } from './survey-columns.js';
import { readTable } from './survey-table.js';
import { cropped, toMicrometres, type ImportedMap } from '../imported-map.js';

/** All in metres. */
const DEFAULT_HEIGHT = 10;
/** Diameters are measured at breast height, so a sapling that does not reach it is listed with 0. */
const BREAST_HEIGHT = 1.3;
const SAPLING_DIAMETER = 0.01;
/** Past any living tree: the unit must be wrong. */
const MOST = { diameter: 15, height: 150 };

const UNIT_LIST = Object.keys(UNITS).join('|');

/** The units of x, y, diameter and height. */
function resolveUnits(
  { x, y, diameter, height }: Columns,
  example: number,
  options: MapOptions,
  notes: string[],
): Unit[] {
  const diameterUnit = statedUnit(diameter, options.diameterUnit, '--diameter-unit');
  if (!diameterUnit) {
    const values = Number.isFinite(example) ? `, with values such as ${example}` : '';
    const question = `in which unit is the column ${quoted(diameter.heading)}${values}?`;
    throw new UnitQuestion(`${question} Say so with --diameter-unit ${UNIT_LIST}, or in its heading`, 'diameterUnit');
  }
  const [xUnit, yUnit] = [x, y].map((column) => statedUnit(column, options.unit, '--unit'));
  const unit = xUnit ?? yUnit;
  if (!unit && [diameterUnit, height?.unit].some((other) => other === 'in' || other === 'ft')) {
    const question = `in which unit are the columns ${quoted(x.heading)} and ${quoted(y.heading)}?`;
    throw new UnitQuestion(`${question} Say so with --unit ${UNIT_LIST}, or in their headings`, 'unit');
  }
  if (!unit) notes.push('Positions have no unit in the header and are read as metres; --unit says otherwise.');
  const heightUnit = height?.unit ?? unit ?? 'm';
  if (height && !height.unit) notes.push(`Heights have no unit in the header and are read as ${heightUnit}.`);
  return [unit ?? 'm', yUnit ?? unit ?? 'm', diameterUnit, heightUnit];
}

function checkSize(kind: keyof typeof MOST, metres: number, line: number): void {
  const size = `line ${line}: a ${kind} of ${toMicrometres(metres)} m`;
  if (metres < 0) throw new InputError(`${size} is negative; leave the cell empty if it is not known`);
  if (metres > MOST[kind]) throw new InputError(`${size} is past the limit of ${MOST[kind]} m; check its unit`);
}

export function readSurvey(bytes: Uint8Array, options: MapOptions): ImportedMap {
  if (bytes.length > MAP_LIMITS.surveyBytes) {
    throw new InputError(`the survey is past the limit of ${MAP_LIMITS.surveyBytes / 1e6} MB`);
  }
  const table = readTable(decodeText(bytes), options.columns);
  const columns = findColumns(table.headings, options.columns);
  const used = [columns.x, columns.y, columns.diameter, ...(columns.height ? [columns.height] : [])];
  takeUnits(table, used);
  const readers = used.map((column) => numberReader(table, column, used));
  const values = table.rows.map((row) => readers.map((read) => read(row)));
  const notes: string[] = [];
  const units = resolveUnits(columns, values.find((row) => row[2] > 0)?.[2] ?? NaN, options, notes);
  const { treeHeight = DEFAULT_HEIGHT } = options;

  const trunks: Obstacle[] = [];
  let [saplings, heightless] = [0, 0];
  const skipped: number[] = [];
  table.rows.forEach(({ line }, i) => {
    const [x, y, diameter, height = NaN] = values[i].map((value, at) => value * UNITS[units[at]] * used[at].factor);
    if (Number.isNaN(x + y + diameter)) return void skipped.push(line);
    checkSize('diameter', diameter, line);
    checkSize('height', height, line);
    if (diameter === 0) saplings++;
    else if (!(height > 0)) heightless++;
    trunks.push({
      type: 'cylinder',
      base: [toMicrometres(x), toMicrometres(y), 0],
      radius: toMicrometres(diameter / 2) || SAPLING_DIAMETER / 2,
      height: toMicrometres(height) || (diameter === 0 ? BREAST_HEIGHT : treeHeight),
      id: `tree-${trunks.length}`,
      part: 'trunk',
    });
  });
  if (trunks.length === 0) throw new InputError('no row has a position and a diameter');

  const sources = used.map(({ heading }, at) => `${quoted(heading)} (${units[at]})`).join(', ');
  notes.unshift(`Read ${counted(trunks.length, 'tree')} from the columns ${sources}; the ground is flat, at z = 0.`);
  if (saplings > 0) notes.push(`${counted(saplings, 'tree')} with diameter 0: kept, ${SAPLING_DIAMETER} m thick.`);
  if (heightless > 0) notes.push(`${counted(heightless, 'tree')} without a height: made ${treeHeight} m tall.`);
  if (skipped.length > 0) {
    notes.push(`Skipped ${counted(skipped.length, 'row')} with no position or diameter, first on line ${skipped[0]}.`);
  }
  const extent = boxAround(trunks.flatMap((trunk): Vec3[] => Object.values(shapeBounds(trunk))));
  const kept = cropped(trunks, options.bounds);
  if (kept.length < trunks.length)
    notes.push(`Left out ${counted(trunks.length - kept.length, 'tree')} outside the bounds.`);
  return { obstacles: [{ type: 'ground', z: 0 }, ...kept], extent, notes };
}
