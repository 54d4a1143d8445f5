export const LANE_SEARCH = {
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
