import { distance, norm } from '../../math/vec3.js';
import { recordSnapshots, recordTrace, type FlightRecord } from '../../sim/record/record.js';
import { TICK_RATE, type Snapshot } from '../../sim/types.js';
import type { Goal } from '../../world/level.js';
import { isMoving } from '../../world/motion.js';
import type { Obstacle } from '../../world/obstacle.js';
import { endingOf } from '../results/ending.js';
import { fixed, shortened } from '../../charts/format.js';
import { lineChart, panels, type LineChart } from '../../charts/line-chart.js';
import type { MoversAt } from '../../charts/movers.js';
import { extent, label, MUTED, svgDocument, type Point } from '../../charts/svg.js';
import { PICTURE_WIDTH, topDown } from '../../charts/top-down.js';

/** px */
const PLOT = { width: PICTURE_WIDTH / 2 - 10, height: 170 };
/** Clearance beyond this is of no interest, and would flatten the close passes, m. */
const CLEARANCE_SHOWN = 3;

/** Keeps the least and greatest value of each pixel's worth of points, so that no peak is lost. */
function thinned(points: Point[]): Point[] {
  const size = Math.ceil(points.length / PLOT.width);
  if (size <= 2) return points;
  const kept: Point[] = [];
  for (let at = 0; at < points.length; at += size) {
    const run = points.slice(at, at + size);
    const ends = extent(run.map(([, value]) => value));
    kept.push(...ends.map((end) => run.find(([, value]) => value === end) ?? run[0]).sort((a, b) => a[0] - b[0]));
  }
  return kept;
}

/** The obstacles as they stood at a time, and every goal that was set until then. */
function worldAt({ level, events }: FlightRecord, time: number): { obstacles: Obstacle[]; goals: Goal[] } {
  let { obstacles, goals } = level;
  for (const { action } of events.filter((event) => event.time <= time)) {
    if (action?.type === 'add') obstacles = obstacles.concat(action.obstacles);
    if (action?.type === 'remove') obstacles = obstacles.filter(({ id }) => id !== action.id);
    if (action?.type === 'goals') goals = goals.concat(action.goals);
  }
  return { obstacles, goals };
}

/** The movers at the closest shave of a flight that arrived, and otherwise at its end. */
function moversOf(record: FlightRecord): MoversAt | undefined {
  const { outcome, closestAt } = record.result;
  const snapshots = recordSnapshots(record);
  const away = ({ vehicle }: Snapshot): number => distance(vehicle.position, closestAt);
  const shown = outcome === 'reached' ? snapshots.reduce((a, b) => (away(b) < away(a) ? b : a)) : snapshots.at(-1)!;
  const { time } = shown.vehicle;
  const movers = worldAt(record, time).obstacles.filter(isMoving);
  return movers.length > 0 ? { time, movers, tracks: shown.tracks ?? [] } : undefined;
}

function heading({ level, seed, result }: FlightRecord): string {
  const { outcome, time, length, minClearance, hash } = result;
  const facts = [
    endingOf(result, level.expect).reason ?? `${outcome} after ${fixed(time, 2)} s and ${fixed(length, 1)} m`,
    `least clearance ${fixed(minClearance, 2)} m`,
    `hash ${hash}`,
  ];
  const title = `${shortened(level.name, 80)}, seed ${seed}: ${result.passed ? 'passed' : 'failed'}`;
  const content =
    label(56, 24, title, { 'font-size': 16, 'font-weight': 'bold' }) +
    label(56, 42, facts.join(' · '), { fill: MUTED });
  return svgDocument(PICTURE_WIDTH, 52, title, content);
}

function plots(record: FlightRecord): string[][] {
  const { limits, vehicle, bounds } = record.level;
  const snapshots = recordSnapshots(record);
  const x = { label: 'Time (s)', domain: [0, Math.max(record.result.time, 1 / TICK_RATE)] as const };
  const plot = (text: string, read: (tick: Snapshot) => number, rules: LineChart['rules'] = [], from = 0): string => {
    const points = thinned(snapshots.map((tick): Point => [tick.vehicle.time, read(tick)]));
    const [low, high] = extent([from, ...points.map(([, value]) => value), ...rules.map(({ y }) => y)]);
    const domain = [low, high + (0.12 * (high - low) || 1)] as const;
    return lineChart({ ...PLOT, x, y: { label: text, domain }, series: [{ points }], rules });
  };
  const limit = (y: number): LineChart['rules'] => [{ y, label: 'limit' }];
  return [
    [
      plot('Speed (m/s)', (tick) => norm(tick.vehicle.velocity), limit(limits.velocity)),
      plot('Clearance (m)', (tick) => (tick.clearance < CLEARANCE_SHOWN + vehicle.radius ? tick.clearance : NaN), [
        { y: vehicle.radius, label: 'vehicle radius' },
      ]),
    ],
    [
      plot('Acceleration (m/s²)', (tick) => norm(tick.vehicle.acceleration), limit(limits.acceleration)),
      plot('Height (m)', (tick) => tick.vehicle.position[2], [], bounds.min[2]),
    ],
    [
      plot('Jerk (m/s³)', (tick) => norm(tick.jerk), limit(limits.jerk)),
      plot('Tracking error (cm)', (tick) => 100 * tick.trackingError),
    ],
    [
      plot('Cost to go', (tick) => tick.costToGo ?? NaN),
      plot('Replanning (ms)', (tick) => tick.replanMs, [{ y: 1000 / TICK_RATE, label: 'one tick' }]),
    ],
  ];
}

/** A recorded flight from above, with its plots over time, as one SVG document. */
export function recordFigure(record: FlightRecord): string {
  const { level, result, seed } = record;
  const { obstacles, goals } = worldAt(record, Infinity);
  const still = obstacles.filter((obstacle) => !isMoving(obstacle));
  const picture = topDown({
    level,
    obstacles: still,
    goals,
    moving: moversOf(record),
    path: recordTrace(record),
    ending: result,
  });
  return panels([[heading(record)], [picture], ...plots(record)], `${level.name}, seed ${seed}: ${result.outcome}`);
}
