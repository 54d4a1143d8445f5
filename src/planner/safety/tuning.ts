export const BRAKE = {
  /** A stop uses this share of the limits, which leaves the controller a little for feedback. */
  effort: 0.97,
  /** Gains that hold a stop on its path, a little over critically damped: 1/s² and 1/s. */
  positionGain: 10,
  velocityGain: 7,
  /** Only so that the loop is sure to end; a stop takes a few dozen. */
  maxSteps: 2000,
} as const;

export const STOP_FINDER = {
  /** Between two tests of whether the space has been seen, m: a voxel. */
  seenSpacing: 0.1,
  /** Where braking at once would leave the plan's curve, it may begin this much later instead, s. */
  delays: [0.15, 0.4, 0.9],
} as const;

export const RETREAT = {
  /** How much of the flight is remembered, s. A gap closes on the map while it is still in view. */
  memory: 4,
  /** With less room than this, the guide may find a gap closed, m. */
  squeeze: 0.05,
  /** The most between two checks along the way back, m: as in the collision check. */
  spacing: 0.04,
  /** Between two places at which a stop is tried, s. */
  stopInterval: 0.2,
} as const;
