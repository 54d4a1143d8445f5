import type { RiskTerms } from '../space/risk.js';

/** Squared hinges on every constraint. */
export interface Penalties {
  /** Their weight, in units of ρ. A limit that binds is passed by about 1 / (2·stiffness) of itself. */
  stiffness: number;
  /** The share of each limit at which its penalty begins. */
  onset: number;
  /** The room at which the obstacle penalty begins, m. */
  buffer: number;
}

/** One round of the penalty method. */
export interface PenaltyRound extends Penalties {
  steps: number;
  /** Stop once a step gains less than this share of the objective. */
  tolerance: number;
  /** Between two obstacle samples, m. Absent: the usual. */
  sampleSpacing?: number;
}

/** The buffer that covers the dip between two samples, m. */
const BUFFER = 0.025;

/** Soft penalties move a path far in few steps; stiff ones bring it inside the limits. */
export const OPTIMALITY_ROUNDS: readonly PenaltyRound[] = [
  { stiffness: 8, onset: 0.995, buffer: BUFFER, steps: 10, tolerance: 1e-2 },
  { stiffness: 50, onset: 0.995, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
  { stiffness: 300, onset: 0.995, buffer: BUFFER, steps: 8, tolerance: 3e-3 },
  { stiffness: 1500, onset: 0.993, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
  { stiffness: 4000, onset: 0.975, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
];

/** For a path that has all but converged, where only small gains are left. */
export const POLISHING_ROUNDS: readonly PenaltyRound[] = [3e-3, 1e-3, 3e-4, 1e-3, 1e-3].map((tolerance, i) => ({
  ...OPTIMALITY_ROUNDS[i],
  tolerance,
}));

/** These aim well inside the constraints, so that even soft penalties soon make a path valid. */
export const FEASIBILITY_ROUNDS: readonly PenaltyRound[] = [
  { stiffness: 12, onset: 0.9, buffer: 0.14, steps: 6, tolerance: 1e-2 },
  { stiffness: 50, onset: 0.95, buffer: 0.07, steps: 6, tolerance: 1e-2 },
  { stiffness: 300, onset: 0.97, buffer: BUFFER, steps: 8, tolerance: 1e-2 },
  { stiffness: 1500, onset: 0.97, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
  { stiffness: 4000, onset: 0.97, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
];

/** From rest, a path that is clear can be slowed down to meet the limits, so it need not aim so far inside them. */
export const SETTING_OFF_ROUNDS: readonly PenaltyRound[] = FEASIBILITY_ROUNDS.with(0, {
  ...FEASIBILITY_ROUNDS[0],
  onset: 0.92,
  steps: 4,
  sampleSpacing: 0.2,
});

/** For a gap with less room than the usual buffer, whose penalty could never be met. Closer samples allow a thinner one. */
export const TIGHT_ROUNDS: readonly PenaltyRound[] = [40, 200, 1000, 5000].map((stiffness) => ({
  stiffness,
  onset: 0.95,
  buffer: 0.008,
  sampleSpacing: 0.025,
  steps: 8,
  tolerance: 3e-3,
}));

export const GAUSS_NEWTON = {
  /** Between two obstacle samples, m: about a voxel, so that the field's detail is not missed. */
  sampleSpacing: 0.12,
  /** Along one edge. The derivatives of a quintic have few turning points. */
  limitSamples: 10,
  /** The weight of an obstacle's penalty per metre squared, relative to the limits' weight. */
  obstacleWeight: 14,
  /** The same for missing a gate: about that of the obstacle samples along half a metre. */
  gateWeight: 1.5,
  /** A path that comes this near to a gate is taken to be on its way through it, m. */
  gateCapture: 1.5,
  /** The furthest that one step moves a node, m: the field says nothing of what is much further off. */
  longestStep: 0.7,
  /** The most that one step changes a duration by, as a share of it. The cost goes with its fifth power. */
  largestStretch: 0.4,
} as const;

export const PATH_DEFORMATION = {
  /** The most edges deformed at once, so that one deformation stays short on a long path. */
  window: 30,
  /** What that shrinks to on a path which cannot be deformed whole: a bend, with its way in and out. */
  leastWindow: 5,
  /** In a tight gap, nodes are this share of the usual interval apart, so that the path can follow its bends. */
  tightInterval: 0.4,
  /** A stretch that gains a larger share of its cost is deformed again. */
  convergedGain: 0.1,
  /** A stretch that loses with this share of its cost in penalties has snagged on an obstacle. A shorter one may not. */
  snagged: 0.05,
  /** Nodes of the best path that give way on each side of a detour, so that it joins smoothly. */
  context: 2,
  /** A smaller share of the cost is not worth changing the tree for. */
  leastGain: 1e-4,
  /** The share of the work that goes to a best path that has not changed. It has all but converged. */
  share: 0.08,
  /** The share for smoothing its stops. */
  stopShare: 0.5,
  /** A node on the way that is slower than this share of the speed limit counts as a stop. */
  crawl: 0.1,
  /** After a change of the map, the path is deformed if this many of its next edges… */
  reviewedEdges: 4,
  /** …have more risk than this, in seconds of flight. Less is the noise of the scans. */
  toleratedRisk: 0.05,
} as const;

export const EARNINGS = {
  /** The work that a second of flight saved pays for. Where another way wins once, more are likely to. */
  workPerSecond: 600_000,
  /** So much of a saving does not count, s: deforming the old path again would have given as much. */
  slightSaving: 0.02,
  /** One great saving does not buy a whole flight of searching. */
  mostCredit: 100_000,
} as const;

export const EFFORT = {
  /** A path gets the whole budget once this share of its duration might be saved. */
  fullAt: 0.035,
  /** A shorter path counts as this long, s: little is left to gain on it. */
  shortest: 4,
  /** The risk of so many of its next edges counts too. */
  reviewedEdges: 3,
  /** A smooth change of speed takes this many times as long as one at the mean acceleration. */
  ramp: 1.3,
  /** One that would take less than this is no change, s. */
  slack: 0.1,
} as const;

export const EXPLORER = {
  /** A branch is deformed if it is no longer than this many times the stretch that it would replace. It will shorten. */
  promisingRatio: 1.05,
  /** A node to leave or rejoin at lies at least this much flight along the way from the sample, s. Nearer is a kink. */
  leadTime: 0.5,
  /** The nodes of the path ahead of a branch's tip that it may rejoin. */
  rejoinNodes: 8,
  /** The line back may go this far into an obstacle's margin, which deformation pushes it out of, m. */
  graze: 0.1,
  /** Losing branches remembered, and how near to one another counts as the same way if it is in sight, m. */
  remembered: 30,
  sameWay: 0.7,
  /** The nodes nearest to a cut that are looked at for a way round it. */
  bypassCandidates: 12,
  /** The shortest of those that are deformed, before the guide is asked for a new route. */
  bypassAttempts: 2,
} as const;

export const SEEDING = {
  /** Shares of the speed limit at which a first branch is laid along the guide, tried in turn. Slow ones fit bends. */
  paces: [1, 0.65, 0.4],
  /** The factors by which a first branch from rest may be slowed down as a whole, to meet the limits at once. */
  slowDowns: [1, 1.03, 1.07, 1.12, 1.18, 1.25],
  /** The pace where durations cannot be deformed, as a share of those, since it has to be right from the start. */
  fixedTimePace: 0.8,
  /** The edges that give way when the goal moves a little: those of the braking, and one more. */
  redirectedEdges: 4,
} as const;

export const PATH_REPAIR = {
  /** Nodes of a broken path that give way before the break, and after it: enough to swerve and to come back. */
  before: 3,
  after: 4,
  /** A mended stretch may cost this much more than it did; beyond that, another route is likely to be better. */
  allowance: 1.25,
  /** Lane searches tried when deformation alone cannot mend it. Each lays its lanes differently. */
  laneSearches: 2,
} as const;

export const MOVER_TERMS = {
  /** A round heeds the movers that come this near to an edge (m), were it flown this much sooner or later (s). */
  slack: 0.8,
  shift: 0.25,
} as const;

/** Exposures are in seconds of flight. */
export const DODGER = {
  /** The path is deformed once its exposure has grown by this factor, and by this much. */
  growth: 1.3,
  noticed: 0.015,
  /** It is deformed this far beyond the prediction, to have room to come back, s. */
  settling: 0.5,
  /** More than this is left by a contact or a squeeze, which another branch may avoid. */
  worthBranching: 0.25,
  /** Ticks between two growths of branches: for each second until a contact, and at the most. */
  pausePerSecond: 4,
  longestPause: 12,
  /** The paces at which a branch is joined to the path, until one succeeds. */
  joins: 2,
  /** A path that gets less than this share of the way that it could within the prediction may be waiting in vain. */
  slow: 0.7,
} as const;

/** How widely timed branches are grown, and what they are judged by. */
export interface Beam {
  /** The edges that follow one another. */
  depth: number;
  /** The nodes kept at each depth, the most of them that are abreast, and the children of each. */
  width: number;
  abreast: number;
  children: number;
  /** A layer of few nodes gets more children, up to this many in all. */
  fewestTried: number;
  /** A node aims at the route this far ahead, m. */
  lookAhead: number;
  /** The share of an edge's jerk that counts. Deformation will smooth most of it away. */
  effort: number;
  risks?: RiskTerms;
  /** The cost of each second by which coasting on from a node falls short of its time, in seconds of flight. */
  coastWeight?: number;
  /** What a branch must gain to be taken, in seconds of flight. */
  leastGain: number;
}

/** It covers the prediction of movers. */
export const DODGING_BEAM: Beam = {
  depth: 10,
  width: 16,
  abreast: 4,
  children: 10,
  fewestTried: 48,
  lookAhead: 4,
  effort: 0.3,
  leastGain: 0.03,
};

/** It covers what a sensor sees at speed. */
export const SWERVING_BEAM: Omit<Beam, 'width' | 'abreast'> = {
  depth: 6,
  children: 10,
  fewestTried: 48,
  lookAhead: 10,
  effort: 0.2,
  risks: 'visibility',
  leastGain: 0.15,
  coastWeight: 1,
};

export const SWERVER = {
  /** It serves where the chords to these multiples of its look-ahead are at least this share of the route's length. */
  sightings: [1, 2],
  straightness: 0.85,
  /** A path is slow if it gets less than this share of the way that its cruise would, within the beam's time. */
  slow: 0.8,
  /** For a nimble and a swift vehicle: the share of the budget for finding a quicker one, and the beam's breadth. */
  share: [0.3, 0.6],
  width: [10, 24],
  abreast: [6, 14],
  /** Without a path, a branch is grown anew once less than this is left of the last (s), above this speed (m/s). */
  leastLeft: 1.4,
  leastSpeed: 2,
  /** The share of the budget for that. */
  urgentShare: 0.6,
} as const;

export const TIMED_BRANCHES = {
  /** An edge's duration, s. */
  step: 0.4,
  /** Nodes within a cell of this size (m) and of this speed (m/s) count as one, which keeps the branches apart. */
  cell: 0.5,
  speedCell: 1.5,
  /** Nodes are abreast within this much of the way to go, m. */
  rank: 0.8,
  /** The share of the speed limit that they fly at, and of the greatest change of velocity that they swerve by. */
  pace: 0.99,
  swerve: 0.9,
  /** A node is judged also by coasting on for this long (s), of whose exposure this share counts. */
  coast: 0.6,
  foresight: 0.5,
  /** The share of the cost-to-go that counts. With all of it, the nodes that hang back would be dropped too soon. */
  haste: 0.9,
  /** The way that a change of velocity loses, in units of its square over the mean acceleration. */
  inertia: 0.5,
  /** Between the route's marks, m. */
  spacing: 0.25,
  /** A node this near the route's end has arrived, m. */
  arrived: 1,
} as const;
