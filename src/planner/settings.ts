import type { Limits, PlannerChoice } from '../world/level.js';
import { forSwiftness } from './stopping.js';
import { MAP_TUNING, PUBLISHED_WORK_PER_TICK, type MapKind } from './tuning.js';

/** The parts of `fast` that the benchmark can leave out, to measure what each gives. */
export const OPTIONAL_PARTS = [
  'seeding',
  'pathDeformation',
  'laneSearch',
  'lazyNeighbours',
  'timedBranches',
  'tree',
] as const;
export type OptionalPart = (typeof OPTIONAL_PARTS)[number];

/** A user's choices, with the defaults filled in. */
export interface PlannerSettings extends Required<Omit<PlannerChoice, 'msPerTick'>> {
  msPerTick: number | undefined;
  without: readonly OptionalPart[];
}

export function resolveSettings(choice: Partial<PlannerSettings>, map: MapKind, limits: Limits): PlannerSettings {
  const chosen = Object.fromEntries(Object.entries(choice).filter(([, value]) => value !== undefined));
  const isPublished = choice.preset === 'paper' || choice.search === 'astar';
  return {
    preset: 'fast',
    search: 'krrt-sharp',
    deform: 'spatio-temporal',
    variant: 'branch',
    rho: 100,
    costToGoWeight: false,
    heuristicWeight: 1.7,
    workPerTick: isPublished ? PUBLISHED_WORK_PER_TICK : forSwiftness(MAP_TUNING[map].workPerTick, limits),
    msPerTick: undefined,
    without: [],
    ...chosen,
  };
}
