import { describeCase } from '../campaign/campaign.js';
import { groupsBy, hasPassed, verdictOf, type Findings } from '../analysis/findings.js';
import { fixed, percent, percentRange, printable } from '../../charts/format.js';
import { flyCommand, type Repeat } from '../reproduce/repeat.js';
import { tally, type Flown } from '../results/results.js';
import type { Table } from './html.js';
import { plannerTable } from './planners.js';
import { caseTable, checkTable, describeComparison, regressionTable } from './tables.js';

const MOST_ROWS = 100;
const MOST_FAILURES = 5;

/** Headings take two lines, to keep the columns narrow. */
function textTable({ header, rows, textColumns }: Table): string[] {
  const halves = header.map((name) => /^(.+) (\S+)$/.exec(name)?.slice(1) ?? ['', name]);
  const split = header.map((name, i) => /^(mean|least|replan) (.+)$/.exec(name)?.slice(1) ?? halves[i]);
  const all = [split.map(([top]) => top), split.map(([, bottom]) => bottom), ...rows.slice(0, MOST_ROWS)];
  const widths = header.map((_, i) => Math.max(...all.map((row) => row[i].length)));
  const isText = (i: number): boolean => i < textColumns || header[i] === 'failures';
  const lines = all.map((row) =>
    row
      .map((cell, i) => cell[isText(i) ? 'padEnd' : 'padStart'](widths[i]))
      .join('  ')
      .trimEnd(),
  );
  if (rows.length > MOST_ROWS) lines.push(`… and ${rows.length - MOST_ROWS} more in the report`);
  return [...lines.filter(Boolean), ''];
}

/** What a terminal shows at the end. */
export function writeSummary(findings: Findings, repeatOf: (flight: Flown) => Repeat): string {
  const { campaign, flown, checks, comparison, problems, notes } = findings;
  const sum = tally(flown);
  const planners = plannerTable(findings);
  const failures = flown.filter((flight) => !flight.passed);
  const lines = [
    ...(flown.length > 0 ? textTable(caseTable(findings)) : []),
    ...(planners ? textTable(planners) : []),
    ...failures
      .slice(0, MOST_FAILURES)
      .flatMap((flight) => [
        `${describeCase(flight, campaign.swept)}, seed ${flight.seed}: ${(flight.reason ?? flight.outcome).split('\n')[0]}`,
        `  ${flyCommand(repeatOf(flight))}`,
      ]),
    ...(failures.length > MOST_FAILURES ? [`… and ${failures.length - MOST_FAILURES} more in the report`] : []),
    ...(failures.length > 0 ? [''] : []),
    ...(checks.length > 0 ? textTable(checkTable(checks)) : []),
    ...(comparison ? [describeComparison(comparison)] : []),
    ...(comparison?.regressions.length ? textTable(regressionTable(comparison)) : []),
    ...notes,
    ...problems,
    `${verdictOf(findings).toUpperCase()}: ${sum.passed} of ${sum.flights} flights passed, ${percent(sum.rate)}% ` +
      `(95% interval ${percentRange(sum.interval)}); ${sum.collided} collided; mean speed ${fixed(sum.meanSpeed, 2)} m/s`,
  ];
  return lines.map(printable).join('\n');
}

/** The same, for a program. */
export function summaryJson(findings: Findings): object {
  const { campaign, flown, checks, comparison, problems, notes } = findings;
  const cases = groupsBy(flown, ['level', ...campaign.swept]).map(({ flights }) => ({
    level: flights[0].level,
    settings: flights[0].settings,
    ...tally(flights),
  }));
  return {
    version: 1,
    campaign: campaign.name,
    ok: hasPassed(findings),
    ...tally(flown),
    cases,
    requirements: checks.map(({ scope, required, found, status }) => ({ scope, required, found, status })),
    baseline: comparison,
    problems,
    notes,
  };
}
