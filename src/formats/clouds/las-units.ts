// The units of a LAS file's coordinate system, from its well-known text or its GeoTIFF keys.
import type { Vec3 } from '../../math/vec3.js';
import { InputError } from '../../world/input-error.js';
import { quoted } from '../../world/text.js';
import { viewOf } from '../scalars.js';
import { inDegrees } from '../tables/headings.js';
import type { LasHeader } from './las-header.js';
import { parseWkt, type WktNode } from './wkt.js';

const RECORDS = { text: 2112, keys: 34735, doubles: 34736 };
const KEYS = {
  model: 1024,
  geographic: 2048,
  projected: 3072,
  unit: 3076,
  unitSize: 3077,
  vertical: 4096,
  verticalUnit: 4099,
};
const [GEOGRAPHIC, GEOCENTRIC, USER_DEFINED] = [2, 3, 32767];
const [FOOT, SURVEY_FOOT] = [0.3048, 1200 / 3937];
const LONGEST_TEXT = 1 << 16;

/** Metres in a unit, by EPSG code. */
const UNIT_CODES: Record<number, number | undefined> = { 9001: 1, 9002: FOOT, 9003: SURVEY_FOOT };
/** The same for NAVD88, NGVD29, EGM96 and EGM2008 heights. */
const HEIGHT_CODES: Record<number, number | undefined> = {
  5703: 1,
  6360: SURVEY_FOOT,
  8228: FOOT,
  5702: SURVEY_FOOT,
  5773: 1,
  3855: 1,
};
/** The first and last codes of the UTM zones of WGS 84, ETRS89, NAD83 and NAD83(2011), which are in metres. */
const UTM_CODES = [[32601, 32660], [32701, 32760], [25828, 25838], [26901, 26923], [6328, 6348]]; // prettier-ignore

/** What one record says of x and y, or of z. */
interface Stated {
  /** In a unit. Absent if the record does not say, or says it by a code that is not known here. */
  metres?: number;
  name?: string;
}
type Statement = Record<'across' | 'up', Stated>;
/** Gives 0 for a key that is absent, as GeoTIFF does for one that is undefined. */
type KeyReader = (key: keyof typeof KEYS) => number;

const geocentric = (): InputError =>
  new InputError("positions are geocentric, from the Earth's centre; project them first, to UTM for one");

const childrenLike = (node: WktNode | undefined, keyword: RegExp): WktNode[] =>
  node?.children.filter((child) => keyword.test(child.keyword)) ?? [];

/** The systems that the points are in: not a bound system's target, nor the one that a projection starts from. */
function systemsIn(nodes: WktNode[]): WktNode[] {
  return nodes.flatMap((node) => {
    if (/^(COMPD_CS|COMPOUNDCRS|SOURCECRS|COORDINATEMETADATA)$/.test(node.keyword)) return systemsIn(node.children);
    if (node.keyword === 'BOUNDCRS') return systemsIn(childrenLike(node, /^SOURCECRS$/));
    // Some writers put the heights' system inside the projected one.
    return [node, ...childrenLike(node, /^VERT_?CS$/)];
  });
}

/** An axis has a unit of its own, or its system's. */
function statedBy(system: WktNode | undefined, axis: number): Stated {
  const [unit] = [childrenLike(system, /^AXIS$/)[axis], system].flatMap((node) =>
    childrenLike(node, /^(LENGTH)?UNIT$/),
  );
  const metres = Number(unit?.values[1]);
  const isLength = metres > 0 && metres < Infinity && !/degree|radian|unknown/i.test(unit.values[0]);
  return { metres: isLength ? metres : undefined, name: system && quoted(system.values[0] ?? system.keyword) };
}

function inText(record: Uint8Array = new Uint8Array(0)): Statement {
  const [text] = new TextDecoder().decode(record.subarray(0, LONGEST_TEXT)).split('\0');
  const systems = systemsIn(parseWkt(text));
  const find = (keyword: RegExp): WktNode | undefined => systems.find((system) => keyword.test(system.keyword));
  const flat = find(/^(PROJCS|(DERIVED)?PROJ(ECTED)?CRS|LOCAL_CS|ENG(INEERING)?CRS)$/);
  const global = flat ? undefined : find(/^(GEO[GC]CS|GEO(G|GRAPHIC|D|DETIC)CRS)$/);
  if (global) {
    const isCartesian = childrenLike(global, /^CS$/).some(({ values }) => /cartesian/i.test(values[0]));
    throw global.keyword === 'GEOCCS' || isCartesian ? geocentric() : inDegrees();
  }
  const heights = find(/^VERT(_?CS|(ICAL)?CRS)$/);
  const hasThirdAxis = childrenLike(flat, /^AXIS$/).length > 2;
  return {
    across: flat || heights || !/\w/.test(text) ? statedBy(flat, 0) : { name: quoted(text.trim()) },
    up: !heights && hasThirdAxis ? statedBy(flat, 2) : statedBy(heights, 0),
  };
}

function readKeys(directory: Uint8Array = new Uint8Array(0), doubles: Uint8Array = new Uint8Array(0)): KeyReader {
  const view = viewOf(directory);
  const keys = new Map<number, number>();
  for (let at = 8; at + 8 <= directory.length; at += 8) {
    const [key, home, , value] = [0, 2, 4, 6].map((by) => view.getUint16(at + by, true));
    if (home !== RECORDS.doubles) keys.set(key, value);
    else if (8 * value + 8 <= doubles.length) keys.set(key, viewOf(doubles).getFloat64(8 * value, true));
  }
  return (key) => keys.get(KEYS[key]) ?? 0;
}

function inKeys(of: KeyReader): Statement {
  const nameOf = (...codes: number[]): string | undefined =>
    codes.filter((code) => code > 0 && code !== USER_DEFINED).map((code) => `EPSG:${code}`)[0];
  const unknown = (unit: number): number => (UNIT_CODES[unit] ? 0 : unit);
  const isUtm = UTM_CODES.some(([first, last]) => of('projected') >= first && of('projected') <= last);
  const ownSize = of('unitSize') > 0 && of('unitSize') < Infinity ? of('unitSize') : undefined;
  return {
    across: {
      metres: of('unit') ? (UNIT_CODES[of('unit')] ?? ownSize) : isUtm ? 1 : undefined,
      name: nameOf(unknown(of('unit')), of('projected'), of('geographic')),
    },
    up: {
      metres: of('verticalUnit') ? UNIT_CODES[of('verticalUnit')] : HEIGHT_CODES[of('vertical')],
      name: nameOf(unknown(of('verticalUnit')), of('vertical')),
    },
  };
}

/** Metres in a unit along x, y and z, with notes of what was converted or assumed. */
export function lasUnits({ records }: LasHeader): { metres: Vec3; notes: string[] } {
  const record = (name: keyof typeof RECORDS): Uint8Array | undefined =>
    records.get(`LASF_Projection/${RECORDS[name]}`);
  const text = inText(record('text'));
  const keyOf = readKeys(record('keys'), record('doubles'));
  if (!text.across.metres && keyOf('model') === GEOGRAPHIC) throw inDegrees();
  if (!text.across.metres && keyOf('model') === GEOCENTRIC) throw geocentric();
  const keys = inKeys(keyOf);
  const [across, up] = (['across', 'up'] as const).map((part): Stated => ({
    metres: text[part].metres ?? keys[part].metres,
    name: text[part].name ?? keys[part].name,
  }));
  const horizontal = across.metres ?? 1;
  const vertical = up.metres ?? horizontal;
  const notes: string[] = [];
  if (across.metres === undefined) {
    const cause = across.name
      ? `Warning: the unit of the coordinate system ${across.name} is not known here, so x and y are`
      : `The file names no unit${up.metres ? ' for x and y, so they are' : ' and is'}`;
    notes.push(`${cause} read as metres; --unit says otherwise.`);
  }
  if (up.metres === undefined && up.name) {
    notes.push(
      `Warning: the unit of the heights' system ${up.name} is not known here, so z is read in that of x and y.`,
    );
  }
  if (horizontal !== 1 || vertical !== 1) {
    const [x, z] = [horizontal, vertical].map((factor) => +factor.toFixed(7));
    notes.push(`Converted to metres from the file's units: ${x} m in x and y, and ${z} m in z.`);
  }
  return { metres: [horizontal, horizontal, vertical], notes };
}
