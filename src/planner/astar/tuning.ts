export const ASTAR = {
  /** A lattice that runs dry is followed by a finer one, this many times. Each has about 64 times the cells. */
  refinements: 3,
  /** About 130 MB. The search gives up there. */
  maxNodes: 1_000_000,
  /** More edges than this make a picture no clearer. */
  maxDrawn: 4000,
  /** The cheapest shot at the goal ignores the limits. If it breaks one, it is tried this much longer, this many times. */
  lengthening: 1.15,
  lengthenings: 4,
} as const;

export const MOTION_LATTICE = {
  /** As a share of the speed limit: three steps straight ahead and one sideways just keep to it. */
  speedStep: 0.31,
  /** A primitive at full speed crosses about this many cells, so that slow ones still leave theirs. */
  cellsPerPrimitive: 3.5,
  /** The least duration of the coarsest primitives, s. Shorter ones make the search deep. */
  shortest: 0.5,
} as const;
