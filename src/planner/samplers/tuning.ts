export const EARNINGS = {
  /** The work that a second of flight saved pays for. Where another way wins once, more are likely to. */
  workPerSecond: 600_000,
  /** So much of a saving does not count, s: deforming the old path again would have given as much. */
  slightSaving: 0.02,
  /** A sampler's weight has halved after this much work without gain. */
  patience: 6000,
  /** One great saving does not buy a whole flight of searching, and no sampler is shut out for good. */
  mostCredit: 100_000,
  mostDebt: 30_000,
} as const;

export const MENDING = {
  /** Nodes that give way before a cut, and after it. */
  before: 3,
  after: 4,
  /** A mended stretch may cost this many times what it did. */
  allowance: 1.25,
  /** The least duration of a mend of one edge, s. */
  shortest: 0.3,
} as const;

/** The nodes nearest to a cut that are looked at for a way round it, and the shortest such ways that are deformed. */
export const RUNNERS_UP = { candidates: 12, attempts: 2 } as const;

export const GUIDE_CHAIN = {
  /** Shares of the speed limit at which it is laid, tried in turn. Slow ones fit bends. */
  paces: [1, 0.65, 0.4],
  /** A factor on those where durations cannot be deformed. */
  fixedTimePace: 0.8,
  /** The edges that give way when the goal moves a little: those of the braking, and one more. */
  bentEdges: 4,
} as const;

export const BEST_BRANCH = {
  /** For a branch that has not changed. It has all but converged. */
  share: 0.2,
  /** The most edges deformed at once, so that one deformation stays short on a long path. */
  window: 30,
  /** What that shrinks to on a path which cannot be deformed whole: a bend, with its way in and out. */
  leastWindow: 5,
  /** A stretch that gains a larger share of its cost is deformed again. */
  convergedGain: 0.1,
  /** After a change of the map, the branch is deformed if this many of its next edges… */
  reviewedEdges: 4,
  /** …cost more than this for their lack of room, in seconds of flight. Less is the noise of the scans. */
  tolerated: 0.05,
} as const;

/** A node on the way that is slower than the share `crawl` of the speed limit counts as a stop. */
export const STOPS = { share: 1, crawl: 0.1 } as const;

export const EXPOSED = {
  /** The branch is deformed once its exposure has grown by this factor, and by this much, in seconds of flight. */
  growth: 1.3,
  noticed: 0.015,
  /** It is deformed this far beyond the prediction, to have room to come back, s. */
  settling: 0.5,
} as const;

export const NEAR_GUIDE = {
  /** One sample in this many may fall anywhere, so that no way round is ever ruled out. */
  anywhereEvery: 20,
  /** Standard deviations of a sample's distance from the guide, drawn with equal chance: from a gap to a glade, m. */
  spreads: [0.3, 1, 2, 3.5],
  /** The vertical spread as a share of that. Flights are flatter than they are wide. */
  flatness: 0.4,
  /** The standard deviation of a velocity's direction about the guide's, rad. Edges to wilder ones break a limit. */
  headingSpread: 0.15,
} as const;

export const DETOURS = {
  share: 0.4,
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

export const LANE_SEARCH = {
  share: 1,
  /** Lanes run side by side along the line between two states, this far apart, m: two voxels resolve any usable gap. */
  laneWidth: 0.2,
  /** These bound the tables, and so the cost of one search. */
  maxLanes: 61,
  maxStations: 32,
  maxProbes: 10,
  /** The most lanes crossed from one station to the next (about 45°), and the most that this changes by at a station. */
  maxDrift: 9,
  maxBend: 5,
  /** Between two looks at the field along a lane, m: less than the width of anything grown by the vehicle's radius. */
  probeSpacing: 0.35,
  /** The squared jerk of a weave, as a multiple of its squared acceleration, 1/s². */
  weaveFrequencySquared: 4,
  /** A probe may be this far inside the margin of an obstacle, since the lanes are coarse, m. */
  graze: 0.07,
  /** What that costs per metre, in units of ρ. */
  grazeCost: 0.8,
} as const;

export const PRIMITIVES = {
  /** For a short and a long stopping distance: its work a round on average, and the breadth of the beam for speed. */
  workPerRound: [240, 720],
  width: [10, 24],
  abreast: [6, 14],
  /** More exposure than this is left by a contact or a squeeze, which another branch may avoid, in seconds of flight. */
  exposed: 0.25,
  /** Between two such searches: as a share of the time until a contact, and at the most, s. */
  pauseShare: 0.08,
  longestPause: 0.24,
  /** Without a best branch, it searches anew once less than this is left of its last chain (s), above this speed (m/s)… */
  leastLeft: 1.4,
  leastSpeed: 2,
  /** …and with this many times the work. */
  haste: 2,
  /** A route is lifted or lowered over this length, by this much at the most, and first if it lacks this room beside it, m. */
  layer: { ramp: 1.5, most: 2.5, beside: 0.5 },
} as const;

/** How widely a beam search goes, and what its chains are judged by. */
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
  /** But no further than lets the straight line save this much of the route, m. */
  shortcut: number;
  /** The share of an edge's jerk that counts. Deformation will smooth most of it away. */
  effort: number;
  /** It serves where the chords to one and two look-aheads are at least this share of the route's length. */
  straightness: number;
  /** A branch is slow if it gets less than this share of the way that its cruise would, within the beam's time. */
  slow: number;
  /** The cost of each second by which coasting on from a node falls short of its time, in seconds of flight. */
  coastWeight?: number;
  /** What a branch must gain to be taken, in seconds of flight. */
  leastGain: number;
}

/** It covers the prediction of movers. */
export const BEAM_AMONG_MOVERS: Beam = {
  depth: 10,
  width: 16,
  abreast: 4,
  children: 10,
  fewestTried: 48,
  lookAhead: 4,
  shortcut: 0.25,
  effort: 0.3,
  straightness: 0,
  slow: 0.8,
  leastGain: 0.03,
};

/** It covers what a sensor sees at speed. */
export const BEAM_FOR_SPEED: Omit<Beam, 'width' | 'abreast'> = {
  depth: 6,
  children: 10,
  fewestTried: 48,
  lookAhead: 10,
  shortcut: Infinity,
  effort: 0.2,
  straightness: 0.85,
  slow: 0.8,
  leastGain: 0.15,
  coastWeight: 1,
};

export const BEAM_SEARCH = {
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
  /** One that would leave the free space within this time (s) costs this much more, in seconds of flight. */
  doom: 0.3,
  doomCost: 2,
  /** A climb or a descent is no quicker than would reach the bounds in this time, s. */
  levelling: 0.6,
  /** The share of the cost-to-go that counts. With all of it, the nodes that hang back would be dropped too soon. */
  haste: 0.9,
  /** The way that a change of velocity loses, in units of its square over the mean acceleration. */
  inertia: 0.5,
  /** Between the route's marks, m. */
  spacing: 0.25,
  /** A chain's tip must see the route at one of these lengths beyond its nearest mark, by a line that lacks no more room than this, m. */
  sightings: [0, 1, 2, 4],
  graze: 0.15,
  /** A node this near the route's end has arrived, m. */
  arrived: 1,
} as const;
