import { factorKey } from '../campaign/campaign.js';
import { pairedChart } from '../../charts/paired-chart.js';
import { groupsBy, type Findings, type Group } from '../analysis/findings.js';
import { fixed, formatChance, percentRange, shortened } from '../../charts/format.js';
import { clearance, flightTime, replanP99, tally, type Flown, type Measure } from '../results/results.js';
import { isPlannerKey } from '../campaign/settings.js';
import { median, twoSidedSignTest } from '../analysis/statistics.js';
import type { Point } from '../../charts/svg.js';
import { figure, figureRow, section, table, tag, type Table } from './html.js';

const MOST_CHARTED = 5;

/** A planner's flights, each beside the reference planner's on the same level, settings and seed. */
interface Rival extends Group {
  pairs: [Flown, Flown][];
}

function rivalsOf({ campaign, flown }: Findings): Rival[] {
  const shared = ['level', ...campaign.swept.filter((key) => !isPlannerKey(key))];
  const placeOf = (flight: Flown): string => `${flight.seed} ${factorKey(flight, shared)}`;
  const planners = groupsBy(flown, campaign.swept.filter(isPlannerKey));
  if (planners.length < 2) return [];
  const reference = new Map(planners[0].flights.map((flight) => [placeOf(flight), flight]));
  return planners.map(({ name, flights }) => ({
    name: name.replace(/(?<=^| )planner\.(?=\w+=)/g, ''),
    flights,
    pairs: flights
      .filter((flight) => reference.has(placeOf(flight)))
      .map((flight) => [reference.get(placeOf(flight))!, flight]),
  }));
}

const pointsOf = ({ pairs }: Rival, measure: Measure): Point[] =>
  pairs.map(([a, b]): Point => [measure(a) ?? NaN, measure(b) ?? NaN]).filter((point) => point.every(Number.isFinite));

function versusReference(rival: Rival): string[] {
  const won = rival.pairs.filter(([a, b]) => b.passed && !a.passed).length;
  const lost = rival.pairs.filter(([a, b]) => a.passed && !b.passed).length;
  const times = pointsOf(rival, flightTime).filter(([a]) => a > 0);
  const [faster, slower] = [times.filter(([a, b]) => b < a).length, times.filter(([a, b]) => b > a).length];
  return [
    `${won}/${lost}`,
    formatChance(twoSidedSignTest(won, lost)),
    fixed(median(times.map(([a, b]) => b / a)), 3),
    formatChance(twoSidedSignTest(faster, slower)),
  ];
}

/** Undefined unless the campaign sweeps a planner's setting or module. */
export function plannerTable(findings: Findings): Table | undefined {
  const rows = rivalsOf(findings).map((rival, i) => {
    const sum = tally(rival.flights);
    const own = [
      `${sum.passed}/${sum.flights}`,
      percentRange(sum.interval),
      fixed(sum.meanSpeed, 2),
      fixed(sum.replanP99, 1),
    ];
    return [shortened(rival.name, 80), ...own, ...(i === 0 ? ['', '', '', ''] : versusReference(rival))];
  });
  const header = [
    'planner',
    'passed',
    '95% interval',
    'mean speed (m/s)',
    'replan p99 (ms)',
    'won/lost',
    'p',
    'time ratio',
    'p',
  ];
  return rows.length === 0 ? undefined : { header, rows, textColumns: 1 };
}

export function plannerSection(findings: Findings): string {
  const summary = plannerTable(findings);
  if (!summary) return '';
  const [reference, ...others] = rivalsOf(findings);
  const charted = others.slice(0, MOST_CHARTED);
  const chart = (quantity: string, measure: Measure, better: string): string[] => {
    const series = charted.map((rival) => ({
      label: charted.length > 1 ? shortened(rival.name, 34) : undefined,
      points: pointsOf(rival, measure),
    }));
    if (series.every(({ points }) => points.length === 0)) return [];
    const [x, y] = [reference.name, charted.length > 1 ? 'others' : charted[0].name].map(
      (name) => `${quantity}, ${shortened(name, 22)}`,
    );
    return [
      figure(
        pairedChart(x, y, series),
        `A point for each seed; ${better} the line is better than ${shortened(reference.name, 40)}.`,
      ),
    ];
  };
  const how =
    `Each against ${reference.name} on the same levels, settings and seeds. Won and lost count the seeds on which only one ` +
    `of the two passed (McNemar's exact test); the time ratio is the median where both arrived (sign test). ` +
    `The p-values are two-sided and not adjusted.`;
  return section(
    'Planners side by side',
    table(summary),
    tag('p', how, { class: 'muted' }),
    figureRow([
      ...chart('Flight time (s)', flightTime, 'below'),
      ...chart('Least clearance (m)', clearance, 'above'),
      ...chart('Replan p99 (ms)', replanP99, 'below'),
    ]),
  );
}
