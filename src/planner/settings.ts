import type { Limits, PlannerChoice } from '../world/level.js';
import type { SamplerName } from './meter.js';
import { byStoppingDistance, type ByStoppingDistance } from './stopping.js';
import type { PlannerContext } from './types.js';

/** A user's choices, with the defaults filled in. */
export interface PlannerSettings extends Required<Omit<PlannerChoice, 'msPerTick'>> {
  msPerTick: number | undefined;
  /** What a benchmark leaves out, to measure what each part gives. */
  without: readonly (SamplerName | 'units')[];
}

/** Whether the planner is given every obstacle, or only what a sensor has shown. */
export type MapKind = 'known' | 'sensed';

export const mapKindOf = (context: Pick<PlannerContext, 'exactDistance'>): MapKind =>
  context.exactDistance ? 'known' : 'sensed';

/** A sensed map keeps cutting the plan, and its tiles keep needing work. */
const WORK_PER_TICK: Record<MapKind, ByStoppingDistance> = { known: [300, 300], sensed: [600, 1200] };
/** The published algorithms start from nothing, so they need several times as much to have a plan in time. */
const PUBLISHED_WORK_PER_TICK = 2000;

export const isPublished = ({ preset, search }: PlannerChoice): boolean => preset === 'paper' || search === 'astar';

export function resolveSettings(choice: Partial<PlannerSettings>, map: MapKind, limits: Limits): PlannerSettings {
  const { preset = 'fast', search = 'krrt-sharp', deform = 'spatio-temporal', variant = 'branch', rho = 100 } = choice;
  const { costToGoWeight = false, heuristicWeight = 1.7, msPerTick, rests = false, without = [] } = choice;
  const workPerTick =
    choice.workPerTick ??
    (isPublished(choice) ? PUBLISHED_WORK_PER_TICK : byStoppingDistance(WORK_PER_TICK[map], limits));
  return {
    preset,
    search,
    deform,
    variant,
    rho,
    costToGoWeight,
    heuristicWeight,
    workPerTick,
    msPerTick,
    rests,
    without,
  };
}

/** What differs between one query, a flight on a known map and a flight on a sensed one. */
export interface SearchSettings {
  /** The most edges that a lane search replaces, by turns. On a sensed map more would run on through unseen space. */
  laneEdges: readonly number[];
  /** Whether surprises come just ahead of the drone, so that it needs its work there, and an early node to dodge with. */
  favoursNearTerm: boolean;
  use: 'query' | 'flight';
}

export const SEARCH_SETTINGS: Record<MapKind | 'query', SearchSettings> = {
  query: { laneEdges: [14, 8], favoursNearTerm: false, use: 'query' },
  known: { laneEdges: [8], favoursNearTerm: false, use: 'flight' },
  sensed: { laneEdges: [5], favoursNearTerm: true, use: 'flight' },
};
