import type { BundleSettings } from './bundle/bundle-method.js';

export const SAMPLER = {
  /** One sample in this many may fall anywhere, so that no way round is ever ruled out. */
  anywhereEvery: 20,
  /** Standard deviations of a sample's distance from the guide, drawn with equal chance: from a gap to a glade, m. */
  spreads: [0.3, 1, 2, 3.5],
  /** The vertical spread as a share of that. Flights are flatter than they are wide. */
  flatness: 0.4,
  /** The standard deviation of a velocity's direction about the guide's, rad. Edges to wilder ones break a limit. */
  headingSpread: 0.15,
} as const;

export const DETOUR_SAMPLER = {
  /** Nothing is sampled this near to either end of the path, s: there would be no time to get there and back. */
  leadTime: 0.8,
  /** Samples lie round the middle of a chord that reaches this far to either side, s. Long ones cut across bends. */
  chordTimes: [0.5, 1, 2],
  /** Standard deviations of their distance from it, m: from round a branch to over a wall. */
  spreads: [0.5, 1, 2, 3.5],
  /** Most draws are of no use and cost little, so an iteration makes up to this many. */
  draws: 10,
  /** A path with less room than this is passing an obstacle, m. */
  nearRoom: 0.45,
  /** Edges seldom get to a sample with less room, m. */
  leastRoom: 0.04,
  /** Their speed, as a share of the path's. A slower state is easier to reach, and deformation wins the time back. */
  pace: 0.55,
  /** So a node may cost this many times what the path does that far, plus this much flight, s. */
  allowance: 1.3,
  slackTime: 1.5,
} as const;

export interface Neighbourhood {
  /** Nodes are near if they are within this much flight at the speed limit, s. */
  nearTime: number;
  /** The most that are considered, nearest first. */
  count: number;
  /** They gather where the state was, or will be, this long before or after, s. */
  leadTime: number;
  /** Whether parents are checked in order of cost, up to the first that passes. */
  isLazy: boolean;
  /** Factors on the cheapest duration, tried in turn until an edge keeps the limits. */
  stretches: readonly number[];
  /** The tree is pruned to this size, in one query and in flight: beyond it a scan costs more than the nodes give. */
  maxNodes: { query: number; flight: number };
}

/** As published: every node within reach. */
export const ALL_NEIGHBOURS: Neighbourhood = {
  nearTime: 2.5,
  count: Infinity,
  leadTime: 0,
  isLazy: false,
  stretches: [1],
  maxNodes: { query: 20_000, flight: 600 },
};

/** Nodes right beside a moving state cannot reach it, so a few that lie along its motion serve as well as all. */
export const LAZY_NEIGHBOURS: Neighbourhood = {
  nearTime: 2.5,
  count: 12,
  leadTime: 0.8,
  isLazy: true,
  stretches: [1, 1.17, 1.37],
  maxNodes: { query: 300, flight: 150 },
};

/** The paper's J_f. */
export const UNIT_PENALTY = {
  /** χ for clearance and bounds, as the authors have it. For a limit m it is divided by m², so that all are as steep. */
  weight: 1e4,
  /** r: the room that an edge should keep from obstacles, m. The authors' value. */
  preferredRoom: 0.1,
  /** The share of each limit at which its hinge begins. The rest is for the curve between samples. */
  hinges: { velocity: 0.995, acceleration: 0.98, jerk: 0.98 },
  /** How far inside the bounds their hinge begins, for the same reason, m. */
  boundsInset: 0.02,
  /** The longest way between samples, m. The exact check catches what falls between. */
  sampleSpacing: 0.5,
} as const;

/** A unit is deformed many times as the tree grows, and at equal work rough solves give the cheaper trajectories. */
export const UNIT_SOLVER: Partial<BundleSettings> = {
  tolerance: 1e-2,
  maxEvaluations: 16,
  longestStep: 1.5,
  rescale: false,
};

export const TREE_REPAIR = {
  /** A cut edge is kept up to this long before its contact, so that its end has some room, s. */
  stubGap: 0.1,
  /** A cut-off node is kept only if it costs at most this much more flight than it did, s. Else it lies behind. */
  slackTime: 0.5,
} as const;
