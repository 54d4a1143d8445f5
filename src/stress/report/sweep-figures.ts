import { factorKey, factorOf } from '../campaign/campaign.js';
import { heatMap, type HeatCell } from '../../charts/heat-map.js';
import { spreadChart, successChart, type SpreadPanel } from './row-charts.js';
import { factorsOf, groupsBy, type Findings, type Group } from '../analysis/findings.js';
import { counted, fixed, percent, shortened } from '../../charts/format.js';
import { lineChart, type Series } from '../../charts/line-chart.js';
import {
  clearance,
  flightTime,
  meanSpeed,
  replanP99,
  separation,
  tally,
  valuesOf,
  type Flown,
  type Measure,
} from '../results/results.js';
import { axisLabel } from '../campaign/settings.js';
import { groupBy } from '../../math/group-by.js';
import { quantile } from '../analysis/statistics.js';
import { createScale } from '../../charts/scale.js';
import { extent, PALETTE, viridis, type AxisOptions } from '../../charts/svg.js';
import { figure, figureRow, section } from './html.js';

const MOST_ROWS = 60;
const MOST_SERIES = 6;
const MOST_HEAT_MAPS = 6;

const valueOf = ({ flights }: Group, key: string): unknown => factorOf(flights[0], key);
const isNumeric = (groups: Group[], key: string): boolean =>
  groups.every((group) => typeof valueOf(group, key) === 'number');

/** The flights by one factor's values: rising if they are numbers, else in the campaign's order. */
function groupsAlong(flown: readonly Flown[], key: string): Group[] {
  const groups = groupsBy(flown, [key]);
  return isNumeric(groups, key) ? groups.sort((a, b) => Number(valueOf(a, key)) - Number(valueOf(b, key))) : groups;
}

const pooling = (findings: Findings, shown: string[]): string => {
  const rest = factorsOf(findings.campaign).filter((key) => !shown.includes(key));
  return rest.length === 0 ? '' : ` Pooled over ${rest.join(' and ')}.`;
};

/** `Density (trunks/m²)` and 0.1 give `0.1 trunks/m²`. */
function withUnit(key: string, name: string): string {
  if (key === 'swarm.count') return counted(Number(name), 'drone');
  const unit = /\((.*)\)$/.exec(axisLabel(key))?.[1];
  return shortened(unit ? `${name} ${unit}` : Number.isNaN(Number(name)) ? name : `${key} ${name}`, 36);
}

/** Success and mean speed against a numeric setting, with a line for each value of another factor. */
function curves(findings: Findings, key: string): string[] {
  const { campaign, flown } = findings;
  const other = factorsOf(campaign).findLast((each) => each !== key && groupsBy(flown, [each]).length <= MOST_SERIES);
  const lines = other === undefined ? groupsBy(flown, []) : groupsAlong(flown, other);
  const ordered = other !== undefined && lines.length > 3 && isNumeric(lines, other);
  const seriesOf = (spread: (flights: Flown[]) => number[]): Series[] =>
    lines.map(({ name, flights }, i) => {
      const rows = groupsAlong(flights, key).map((group) => [Number(valueOf(group, key)), ...spread(group.flights)]);
      return {
        label: other && withUnit(other, name),
        colour: ordered ? viridis((0.85 * i) / (lines.length - 1)) : PALETTE[i],
        markers: true,
        points: rows.map(([x, middle]) => [x, middle]),
        band: rows.map(([x, , low, high]) => [x, low, high]),
      };
    });
  const values = groupsAlong(flown, key).map((group) => Number(valueOf(group, key)));
  const x: AxisOptions = { label: axisLabel(key), log: values[0] > 0 && values.at(-1)! / values[0] >= 30 };
  const bars = lines.length > 2;
  const success = seriesOf((flights) => [tally(flights).rate, ...tally(flights).interval].map((share) => 100 * share));
  const speed = seriesOf((flights) => {
    const speeds = valuesOf(flights, meanSpeed);
    return [tally(flights).meanSpeed, quantile(speeds, 0.1), quantile(speeds, 0.9)];
  });
  const pooled = pooling(findings, other ? [key, other] : [key]);
  return [
    figure(
      lineChart({ x, bars, y: { label: 'Flights passed (%)', domain: [0, 100] }, series: success }),
      `Success, with Wilson 95% intervals.${pooled}`,
    ),
    figure(
      lineChart({
        x,
        bars,
        y: { label: 'Mean speed (m/s)', domain: fromZero(speed.flatMap((each) => each.band!.map((row) => row[2]))) },
        series: speed,
      }),
      `Mean speed of the flights that reached their goal, with the 10th to 90th percentile.${pooled}`,
    ),
  ];
}

const fromZero = (values: number[]): readonly [number, number] => createScale({}, [0, ...values], [0, 300]).domain;

export function successSection(findings: Findings): string {
  const { campaign, flown } = findings;
  const factors = factorsOf(campaign);
  const [charts, lines]: string[][] = [[], []];
  for (const key of factors.length > 0 ? factors : ['level']) {
    const groups = groupsAlong(flown, key);
    if (groups.length > 1 && isNumeric(groups, key)) lines.push(...curves(findings, key));
    else if (groups.length <= MOST_ROWS) {
      const chart = successChart(groups.map(({ name, flights }) => ({ name, tally: tally(flights) })));
      charts.push(figure(chart, `Success by ${key}, with Wilson 95% intervals.${pooling(findings, [key])}`));
    }
  }
  return section('Success', figureRow(charts), figureRow(lines));
}

function heatMapsOf(findings: Findings, xKey: string, yKey: string): string[] {
  const [columns, rows] = [xKey, yKey].map((key) => groupsAlong(findings.flown, key));
  if (Math.max(columns.length, rows.length) > MOST_ROWS) return [];
  if (isNumeric(rows, yKey)) rows.reverse();
  const tallies = rows.map((row) => {
    const byColumn = groupBy(row.flights, (flight) => factorKey(flight, [xKey]));
    return columns.map((column) => tally(byColumn.get(factorKey(column.flights[0], [xKey])) ?? []));
  });
  const axes = {
    x: { label: axisLabel(xKey), names: columns.map(({ name }) => name) },
    y: { label: axisLabel(yKey), names: rows.map(({ name }) => name) },
  };
  const success = tallies.map((row) =>
    row.map(({ rate, passed, flights }): HeatCell => ({
      value: 100 * rate,
      text: percent(rate),
      note: flights > 0 ? `${passed}/${flights}` : undefined,
    })),
  );
  const speed = tallies.map((row) =>
    row.map((sum): HeatCell => ({ value: sum.meanSpeed, text: fixed(sum.meanSpeed, 1) })),
  );
  const domain = fromZero(speed.flat().map(({ value }) => value));
  const pooled = pooling(findings, [xKey, yKey]);
  return [
    figure(
      heatMap({ ...axes, cells: success, label: 'Flights passed (%)', domain: [0, 100] }),
      `Share and count of flights passed.${pooled}`,
    ),
    figure(
      heatMap({ ...axes, cells: speed, label: 'Mean speed (m/s)', domain }),
      `Mean speed of the flights that reached their goal.${pooled}`,
    ),
  ];
}

/** A pair of maps for each two factors, swept settings first. */
export function heatMapSection(findings: Findings): string {
  const { swept, levels } = findings.campaign;
  const pairs = swept.flatMap((x, i) => swept.slice(i + 1).map((y) => [x, y]));
  if (levels.length > 1) pairs.push(...swept.map((x) => [x, 'level']));
  return section('Heat maps', ...pairs.slice(0, MOST_HEAT_MAPS).map(([x, y]) => figureRow(heatMapsOf(findings, x, y))));
}

/** Time, clearance and replanning latency of some groups of flights, as box plots. */
function distributions(groups: Group[], caption: string): string {
  const panel = (label: string, measure: Measure): SpreadPanel => {
    const values = groups.map(({ flights }) => valuesOf(flights, measure));
    const [low, high] = extent(values.flat());
    return {
      axis: { label, log: measure !== clearance && measure !== separation && low > 0 && high / low > 12 },
      values,
    };
  };
  const hasSwarm = groups.some(({ flights }) => valuesOf(flights, separation).length > 0);
  const columns = [
    panel('Flight time (s)', flightTime),
    panel('Least clearance (m)', clearance),
    ...(hasSwarm ? [panel('Least separation (m)', separation)] : []),
    panel('Replanning, 99th percentile (ms)', replanP99),
  ];
  const how =
    'A value for each flight; times are of flights that reached their goal. Boxes show quartiles and median, whiskers the full range.';
  return figureRow([
    figure(
      spreadChart(
        groups.map(({ name }) => name),
        columns,
      ),
      `${caption} ${how}`,
    ),
  ]);
}

export function distributionSection(findings: Findings): string {
  const factors = factorsOf(findings.campaign);
  const charts = (factors.length > 0 ? factors : ['level']).flatMap((key) => {
    const groups = groupsAlong(findings.flown, key).map((group) => ({
      ...group,
      name: key === 'level' ? group.name : withUnit(key, group.name),
    }));
    return groups.length > MOST_ROWS ? [] : distributions(groups, `By ${key}.${pooling(findings, [key])}`);
  });
  return section('Distributions', ...charts);
}
