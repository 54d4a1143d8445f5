// The path flown as Crazyswarm's piecewise polynomials: a piece a row, 8 ascending coefficients for x, y, z and yaw.
import { wrapAngle } from '../../math/portable.js';
import type { VehicleSample } from '../../sim/types.js';
import { InputError } from '../../world/input-error.js';
import { fitSeptic, type Jet } from './polynomial-fit.js';

/** What fits a Crazyflie's trajectory memory. */
const MOST_PIECES = 31;
/** How far a piece may stray from the trace: x, y and z in m, yaw in rad. */
const TOLERANCES = [0.003, 0.003, 0.003, 0.1];
/** Past this, a Crazyflie's 32-bit floats no longer resolve a millimetre, m. */
const FLOAT_RANGE = 8192;
/** The yaw rate is a difference over this many samples each side, since the flown one may jump. */
const YAW_WINDOW = 5;
const AXES = ['x', 'y', 'z', 'yaw'];

/** The heading that, with the thrust's direction, gives this attitude: it is square to the body's y axis. */
export function flatYaw([x, y, z, w]: VehicleSample['attitude']): number {
  return Math.atan2(2 * (z * w - x * y), 1 - 2 * (x * x + z * z));
}

function yawJets(samples: readonly VehicleSample[]): Jet[] {
  let yaw = 0;
  const yaws = samples.map(({ attitude }) => (yaw += wrapAngle(flatYaw(attitude) - yaw)));
  return yaws.map((value, i) => {
    const [before, after] = [i - YAW_WINDOW, i + YAW_WINDOW];
    if (before < 0 || after >= yaws.length) return [value, 0, 0];
    return [value, (yaws[after] - yaws[before]) / (samples[after].time - samples[before].time), 0];
  });
}

/** Rows of duration and coefficients. Each piece is made about as long as the tolerances allow. */
function fitPieces(samples: readonly VehicleSample[]): number[][] {
  const times = samples.map(({ time }) => time);
  const axisJets = (axis: number): Jet[] =>
    samples.map((s) => [s.position[axis], s.velocity[axis], s.acceleration[axis]]);
  const channels = [axisJets(0), axisJets(1), axisJets(2), yawJets(samples)];
  const fit = (from: number, to: number): ReturnType<typeof fitSeptic>[] =>
    channels.map((jets) => fitSeptic(times.slice(from, to + 1), jets.slice(from, to + 1)));
  const last = samples.length - 1;
  const rows: number[][] = [];
  for (let from = 0; from < last;) {
    const holds = (to: number): boolean => fit(from, to).every(({ error }, axis) => error <= TOLERANCES[axis]);
    let [good, bad] = [from + 1, last + 1];
    while (bad - good > 1) {
      // Doubles the piece until it fails, then bisects.
      const trial = bad > last ? Math.min(last, 2 * good - from) : (good + bad) >> 1;
      if (holds(trial)) good = trial;
      else bad = trial;
    }
    rows.push([times[good] - times[from], ...fit(from, good).flatMap(({ coeffs }) => coeffs)]);
    from = good;
  }
  return rows;
}

export function writeCrazyswarm(samples: readonly VehicleSample[]): { text: string; warnings: string[] } {
  if (samples.length < 2) throw new InputError('the flight ended where it began, so there is no trajectory to write');
  const header = ['duration', ...AXES.flatMap((axis) => [0, 1, 2, 3, 4, 5, 6, 7].map((power) => `${axis}^${power}`))];
  const rows = fitPieces(samples);
  const warnings: string[] = [];
  if (rows.length > MOST_PIECES) {
    warnings.push(`The trajectory has ${rows.length} pieces; a Crazyflie holds ${MOST_PIECES}. Upload it in parts.`);
  }
  if (samples.some(({ position }) => position.some((x) => Math.abs(x) > FLOAT_RANGE))) {
    warnings.push("The coordinates are too large for a Crazyflie's 32-bit floats. Move the level nearer the origin.");
  }
  return { text: [header, ...rows].map((cells) => `${cells.join(',')}\n`).join(''), warnings };
}
