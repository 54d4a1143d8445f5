// The values that differ with the kind of map. Each room keeps the settings of its own parts in its tuning.ts.
import type { BySwiftness } from './stopping.js';
import type { PlannerContext } from './types.js';

/** Whether the planner is given every obstacle, or only what a sensor has shown. */
export type MapKind = 'known' | 'sensed';

/** The one place that tells the two apart. */
export const mapKindOf = (context: Pick<PlannerContext, 'exactDistance'>): MapKind =>
  context.exactDistance ? 'known' : 'sensed';

/** A search's share of the budget. It begins with the most, and has half after `patience` units of work without gain. */
export interface ShareRange {
  most: number;
  least: number;
  patience: number;
}

export interface MapTuning {
  /** A tick's default budget. A sensed map keeps cutting the plan, and its tiles keep needing work. */
  workPerTick: BySwiftness;
  /** On a sensed map every scan may open a better lane, so that search does not tire. */
  laneSearchShare: ShareRange;
  treeShare: ShareRange;
  /** The most edges that one lane search replaces. On a sensed map a longer one would run on through unseen space. */
  laneSearchEdges: number;
  /** In place of that, for every other pair of searches. Only one query has it: flights gain nothing by it. */
  longLaneEdges?: number;
  /** Whether surprises come just ahead of the drone, so that it needs its effort there, and an early node to dodge with. */
  favoursNearTerm: boolean;
  /** Whether it meets obstacles at speed, with no time to polish a way round them. */
  swerves: boolean;
  /** Whether a gap can close on the map behind the drone, so that it has to remember its way in. */
  retreats: boolean;
  /** Whether there is a sensor to aim. */
  aimsSensor: boolean;
}

export const MAP_TUNING: Record<MapKind, MapTuning> = {
  known: {
    workPerTick: [300, 300],
    laneSearchShare: { most: 0.7, least: 0.15, patience: 10_000 },
    treeShare: { most: 0.6, least: 0.04, patience: 3000 },
    laneSearchEdges: 8,
    favoursNearTerm: false,
    swerves: false,
    retreats: false,
    aimsSensor: false,
  },
  sensed: {
    workPerTick: [600, 1200],
    laneSearchShare: { most: 0.8, least: 0.8, patience: 10_000 },
    treeShare: { most: 0.4, least: 0.03, patience: 3000 },
    laneSearchEdges: 5,
    favoursNearTerm: true,
    swerves: true,
    retreats: true,
    aimsSensor: true,
  },
};

export const QUERY_TUNING: Partial<MapTuning> = { longLaneEdges: 14 };

/** The published algorithms start from nothing, so they need several times as much to have a plan in time. */
export const PUBLISHED_WORK_PER_TICK = 2000;
