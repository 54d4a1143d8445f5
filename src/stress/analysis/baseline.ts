import { describeCase, factorKey, type Campaign } from '../campaign/campaign.js';
import { fixed } from '../../charts/format.js';
import { clearance, flightTime, separation, valuesOf, type Flown, type Measure } from '../results/results.js';
import { groupBy } from '../../math/group-by.js';
import { fisherTest, holm, median, signTest } from './statistics.js';

export interface Run {
  campaign: Campaign;
  flown: readonly Flown[];
}

export interface Regression {
  scope: string;
  measure: string;
  before: string;
  after: string;
  test: string;
  /** Adjusted for the number of tests of this measure. */
  p: number;
}

export interface Comparison {
  /** Cases that both runs flew. */
  cases: number;
  /** Flights that both flew on the same seed. */
  pairs: number;
  /** Of those, the ones with the same hash. */
  identical: number;
  /** Levels of one name whose contents differ. */
  changedLevels: string[];
  regressions: Regression[];
}

interface Criterion {
  name: string;
  measure: Measure;
  /** +1 if more is worse. */
  sign: 1 | -1;
  /** The chance of a false alarm over all of this measure's tests. */
  alpha: number;
  /** For a continuous measure: its unit, and the least change in the median that matters, as a share. */
  continuous?: { unit: string; tolerance: number };
}

// Replanning time is left out: it differs between machines and with their load.
const CRITERIA: Criterion[] = [
  { name: 'success', measure: (result) => Number(result.passed), sign: -1, alpha: 0.05 },
  { name: 'flight time', measure: flightTime, sign: 1, alpha: 0.01, continuous: { unit: 's', tolerance: 0.02 } },
  { name: 'least separation', measure: separation, sign: -1, alpha: 0.01, continuous: { unit: 'm', tolerance: 0.1 } },
  { name: 'least clearance', measure: clearance, sign: -1, alpha: 0.01, continuous: { unit: 'm', tolerance: 0.1 } },
];

/** If `paired`, the two lists match seed for seed. */
interface Sample {
  scope: string;
  before: Flown[];
  after: Flown[];
  paired: boolean;
}

interface Test {
  test: string;
  p: number;
  /** The least p that the sample could have given. */
  leastP: number;
  /** How much worse, as a share of the baseline's. */
  worsening: number;
  before: number[];
  after: number[];
}

function pairedTest(sample: Sample, { measure, sign, continuous }: Criterion): Test {
  const both = (_: Flown, i: number): boolean =>
    measure(sample.before[i]) !== undefined && measure(sample.after[i]) !== undefined;
  const [before, after] = [sample.before, sample.after].map((side) => valuesOf(side.filter(both), measure));
  const losses = after.map((value, i) => sign * (value - before[i]));
  const [worse, better] = [1, -1].map((side) => losses.filter((loss) => side * loss > 0).length);
  return {
    test: `${continuous ? 'sign test' : "McNemar's exact test"}: ${worse} worse, ${better} better`,
    p: signTest(worse, better),
    leastP: signTest(worse + better, 0),
    worsening: median(losses.map((loss, i) => loss && loss / Math.abs(before[i]))),
    before,
    after,
  };
}

function unpairedTest(sample: Sample, { measure, sign, continuous }: Criterion): Test {
  const [before, after] = [sample.before, sample.after].map((side) => valuesOf(side, measure));
  const middle = continuous ? median([...before, ...after]) : 0.5;
  const [badBefore, badAfter] = [before, after].map((side) => side.filter((x) => sign * (x - middle) > 0).length);
  const most = Math.min(after.length, badBefore + badAfter);
  return {
    test: continuous ? 'median test, unpaired' : "Fisher's exact test, unpaired",
    p: fisherTest(badAfter, after.length, badBefore, before.length),
    leastP: fisherTest(most, after.length, badBefore + badAfter - most, before.length),
    worsening: (sign * (median(after) - median(before))) / Math.abs(median(before)),
    before,
    after,
  };
}

function findRegressions(samples: Sample[], criterion: Criterion): Regression[] {
  const { name, alpha, continuous } = criterion;
  // A test that could not be significant whichever way its flights fell need not be paid for in the adjustment.
  const tests = samples
    .map((sample) => ({ scope: sample.scope, ...(sample.paired ? pairedTest : unpairedTest)(sample, criterion) }))
    .filter(({ leastP }) => leastP <= alpha);
  const adjusted = holm(tests.map(({ p }) => p));
  const describe = (values: number[]): string =>
    continuous
      ? `median ${fixed(median(values), 2)} ${continuous.unit}`
      : `${values.filter(Boolean).length} of ${values.length} passed`;
  return tests.flatMap(({ scope, test, worsening, before, after }, i) => {
    if (adjusted[i] > alpha || (continuous && !(worsening >= continuous.tolerance))) return [];
    return { scope, measure: name, before: describe(before), after: describe(after), test, p: adjusted[i] };
  });
}

/** Cases match by level and swept settings, so runs that differ in a fixed setting can be compared. */
export const matchingFactors = (a: Campaign, b: Campaign): string[] => ['level', ...new Set([...a.swept, ...b.swept])];

const pool = (scope: string, samples: Sample[]): Sample => ({
  scope,
  before: samples.flatMap((sample) => sample.before),
  after: samples.flatMap((sample) => sample.after),
  paired: true,
});

/** Tests each case, each level and the whole for being worse than the baseline beyond chance. */
export function compareRuns(baseline: Run, run: Run): Comparison {
  const factors = matchingFactors(baseline.campaign, run.campaign);
  const earlier = groupBy(baseline.flown, (flight) => factorKey(flight, factors));
  const cases = [...groupBy(run.flown, (flight) => factorKey(flight, factors))].flatMap(([key, after]): Sample[] => {
    const before = earlier.get(key);
    if (!before) return [];
    const scope = describeCase(after[0], run.campaign.swept);
    const bySeed = new Map(before.map((flight) => [flight.seed, flight]));
    const shared = after.filter(({ seed }) => bySeed.has(seed));
    if (shared.length * 2 < Math.min(before.length, after.length)) return [{ scope, before, after, paired: false }];
    return [{ scope, before: shared.map(({ seed }) => bySeed.get(seed)!), after: shared, paired: true }];
  });
  const paired = cases.filter((sample) => sample.paired);
  const levels = [...groupBy(paired, (sample) => sample.after[0].level)];
  const whole = pool('all flights', paired);
  const samples = [
    ...(levels.length > 1 ? [whole] : []),
    ...levels.filter(([, own]) => own.length > 1).map(([level, own]) => pool(level, own)),
    ...cases,
  ];
  const digests = new Map(baseline.campaign.levels.map(({ name, digest }) => [name, digest]));
  return {
    cases: cases.length,
    pairs: whole.after.length,
    identical: whole.after.filter(({ hash }, i) => hash !== undefined && hash === whole.before[i].hash).length,
    changedLevels: run.campaign.levels.flatMap(({ name, digest }) =>
      (digests.get(name) ?? digest) === digest ? [] : name,
    ),
    regressions: CRITERIA.flatMap((criterion) => findRegressions(samples, criterion)),
  };
}
