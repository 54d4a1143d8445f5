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

export interface Neighbourhood {
  /** Nodes are near if they are within this much flight at the speed limit, s. */
  nearTime: number;
  /** The most that are considered, nearest first. */
  count: number;
  /** They gather where the state was, or will be, this long before or after, s. */
  leadTime: number;
  /** Whether parents are checked in order of cost, up to the first that passes. */
  isLazy: boolean;
  /** The tree is pruned to this size, in one query and in flight: beyond it a scan costs more than the nodes give. */
  maxNodes: { query: number; flight: number };
}

/** As published: every node within reach. */
export const ALL_NEIGHBOURS: Neighbourhood = {
  nearTime: 2.5,
  count: Infinity,
  leadTime: 0,
  isLazy: false,
  maxNodes: { query: 20_000, flight: 600 },
};

/** Nodes right beside a moving state cannot reach it, so a few that lie along its motion serve as well as all. */
export const LAZY_NEIGHBOURS: Neighbourhood = {
  nearTime: 2.5,
  count: 12,
  leadTime: 0.8,
  isLazy: true,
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
} as const;
