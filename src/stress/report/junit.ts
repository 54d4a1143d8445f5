import { describeCase } from '../campaign/campaign.js';
import type { Findings } from '../analysis/findings.js';
import { formatChance } from '../../charts/format.js';
import { flyCommand, type Repeat } from '../reproduce/repeat.js';
import { isFault, type Flown } from '../results/results.js';
import { groupBy } from '../../math/group-by.js';
import { element, escapeText } from '../../charts/svg.js';
import { describeComparison, failureKind } from './tables.js';

interface TestCase {
  name: string;
  /** Simulated, s. */
  time?: number;
  trouble?: { kind: 'failure' | 'error' | 'skipped'; message: string; type?: string; detail?: string };
}

function counts(tests: TestCase[]): Record<string, number> {
  const count = (kind: string): number => tests.filter(({ trouble }) => trouble?.kind === kind).length;
  const time = tests.reduce((sum, test) => sum + (test.time ?? 0), 0);
  return { tests: tests.length, failures: count('failure'), errors: count('error'), skipped: count('skipped'), time };
}

function writeSuite([suite, tests]: [string, TestCase[]]): string {
  const lines = tests.map(({ name, time = 0, trouble }) => {
    const inside =
      trouble &&
      element(trouble.kind, { message: trouble.message, type: trouble.type }, escapeText(trouble.detail ?? ''));
    return `    ${element('testcase', { classname: suite, name, time }, inside)}\n`;
  });
  return `  ${element('testsuite', { name: suite, ...counts(tests) }, `\n${lines.join('')}  `)}\n`;
}

/** What fails the campaign although it is no one flight's failure. */
function campaignTests({ checks, comparison, problems }: Findings): TestCase[] {
  // "Every flight passes" is what the flights' own test cases already say.
  const own = checks.filter(({ everyFlight }) => !everyFlight);
  return [
    ...own.map(({ scope, required, found, status }): TestCase => ({
      name: `${scope}: ${required}`,
      trouble: status === 'met' ? undefined : { kind: status === 'open' ? 'skipped' : 'failure', message: found },
    })),
    ...problems.map((message, i): TestCase => ({
      name: `results are whole (${i + 1})`,
      trouble: { kind: 'error', message },
    })),
    ...(comparison?.regressions ?? []).map(({ scope, measure, before, after, test, p }): TestCase => ({
      name: `${scope}: ${measure} is no worse than the baseline`,
      trouble: {
        kind: 'failure',
        message: `${before} before, ${after} now`,
        detail: `${test}; p ${formatChance(p)}\n${describeComparison(comparison!)}`,
      },
    })),
  ];
}

/** A suite for each case with a test for each seed, and one for the campaign's requirements. */
export function writeJunit(findings: Findings, repeatOf: (flight: Flown) => Repeat): string {
  const { campaign, flown } = findings;
  const testOf = (flight: Flown): TestCase => {
    const test = { name: `seed ${flight.seed}`, time: flight.time };
    if (flight.passed) return test;
    const reason = flight.reason ?? flight.outcome;
    const detail = `${reason}\n${flyCommand(repeatOf(flight))}`;
    return {
      ...test,
      trouble: {
        kind: isFault(flight) ? 'error' : 'failure',
        type: failureKind(flight),
        message: reason.split('\n')[0],
        detail,
      },
    };
  };
  const suites = [...groupBy(flown, (flight) => flight.caseIndex).values()].map((flights): [string, TestCase[]] => [
    describeCase(flights[0], campaign.swept),
    flights.map(testOf),
  ]);
  const overall = campaignTests(findings);
  if (overall.length > 0) suites.push(['requirements', overall]);
  const { tests, failures, errors, time } = counts(suites.flatMap(([, own]) => own));
  const root = element(
    'testsuites',
    { name: campaign.name, tests, failures, errors, time },
    `\n${suites.map(writeSuite).join('')}`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
