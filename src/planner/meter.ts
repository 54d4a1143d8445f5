import type { DistanceField } from '../field/distance-field.js';

/** What each operation counts for. A unit is a few microseconds of one core. */
export const WORK = {
  fieldQuery: 0.025,
  nodeVisit: 0.006,
  durationSolve: 0.5,
  limitCheck: 0.3,
  penaltySample: 0.02,
  curvatureTerm: 0.2,
  slopeTerm: 0.05,
  solvedVariable: 0.2,
  latticeNeighbour: 0.035,
  cellVisit: 0.02,
  cellSplit: 2,
  cellMask: 12,
  cellSqueezes: 100,
  opening: 0.5,
  iteration: 2,
  draw: 0.15,
  gate: 0.3,
  userQuery: 0.025,
  shapeQuery: 0.015,
  seenTest: 0.4,
  escapePath: 100,
  stopPiece: 1,
  passageTest: 0.015,
  moverQuery: 0.025,
  timedNode: 0.5,
  primitive: 0.06,
  bundleVariable: 0.06,
} as const;

/** In order of precedence. */
export const SAMPLERS = [
  'guideChain',
  'exposure',
  'bestBranch',
  'stops',
  'runnersUp',
  'lanes',
  'detours',
  'primitives',
  'nearGuide',
] as const;
export type SamplerName = (typeof SAMPLERS)[number];

/** Who spends work. `tree` is finding neighbours and parents, and repair. `deformation` is that of whole chains. */
export const SOURCES = ['guide', ...SAMPLERS, 'tree', 'units', 'rewiring', 'deformation', 'checks'] as const;
export type Source = (typeof SOURCES)[number];

const NOTHING_SPENT = Object.fromEntries(SOURCES.map((source) => [source, 0])) as Record<Source, number>;

/** Counts work, so that a budget gives the same result on every machine. A deadline in wall time does not. */
export class Meter {
  /** The total at which the budget runs out. */
  private limit = Infinity;
  /** On `performance.now()`'s clock, ms. */
  private deadline = Infinity;
  /** What each source has spent, up to the last change of source. */
  readonly spent = { ...NOTHING_SPENT };
  private account: Source = 'checks';
  private booked = 0;
  private readonly counted = new Float64Array(1);
  private readonly fieldWorkBefore: number;

  constructor(private readonly field: DistanceField) {
    this.fieldWorkBefore = field.work;
  }

  get total(): number {
    return this.counted[0] + this.field.work - this.fieldWorkBefore;
  }

  /** Books a step's work to a source. */
  as<Result>(source: Source, step: () => Result): Result {
    const before = this.account;
    this.switchTo(source);
    const result = step();
    this.switchTo(before);
    return result;
  }

  add(work: number): void {
    this.counted[0] += work;
  }

  /** For the owner of the budget: steps that take long give up at this total. */
  stopAt(total: number): void {
    this.limit = total;
  }

  /** The same in wall time, ms. */
  stopBy(deadline: number): void {
    this.deadline = deadline;
  }

  isSpent(): boolean {
    return this.total >= this.limit || (this.deadline !== Infinity && performance.now() >= this.deadline);
  }

  private switchTo(source: Source): void {
    const { total } = this;
    this.spent[this.account] += total - this.booked;
    this.account = source;
    this.booked = total;
  }
}
