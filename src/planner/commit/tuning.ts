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
  /** A shorter step is rounding, and has no direction, m. */
  leastStep: 1e-9,
  /** Where braking at once would leave the plan's curve, it may begin this much later instead, s. */
  delays: [0.15, 0.4, 0.9],
  /** Beyond the margin, the collision check keeps about this much more room, m. */
  slack: 0.02,
  /** An emergency stop into unseen space counts as one that uses up both for this many samples, 5 cm apart. */
  grazeSamples: 4,
  /** And as much again for each such length that it goes on there, m. */
  grazeLength: 0.2,
  /** An emergency stop in another drone's way counts as one that goes a few centimetres into a margin, m³. */
  unwelcome: 1e-4,
} as const;

export const RETREAT = {
  /** So many points of the way flown are remembered. A gap closes on the map while it is still in view. */
  remembered: 200,
  /** The way back may leave them by half the margin, or at least by this, m. */
  tolerance: 0.005,
  /** How far later scans can move a surface, m: noise puts a hit in the voxel before it. */
  growth: 0.1,
  /** With less room than this, the guide may find a gap closed, m. */
  squeeze: 0.05,
  /** It is no gap if a step of this length to the side gains half as much room, m. */
  aside: 0.25,
  /** The least between two of those points, m: as in the collision check. */
  spacing: 0.04,
} as const;

export const PEEK = {
  /** A drone at rest is held up by unseen voxels within this length of its plan. A peek is for those within the next, m. */
  heldWithin: 0.8,
  foresight: 2.5,
  /** How long it stands first, s: if turning the nose may show them, and for a scan to come in if not. */
  patience: { turning: 1.5, facing: 0.1 },
  /** So many voxels stand for the first of them. */
  firstVoxels: 5,
  /** So many places are tried, every other one from back along the way flown, by this many dashes in turn. The best few are checked. */
  draws: 48,
  legs: [0, 0, 1, 0, 1, 1, 2, 1],
  checked: 8,
  /** The lengths of the way back, a dash and a swing, m. A swing of 1 m tilts the default vehicle as far as it may. */
  back: [0.2, 2.5],
  dash: [0.3, 4],
  swing: [0.5, 1.3],
  /** The scatter of a dash's slope, and of a swing's direction about the heading. */
  steepness: 0.4,
  askew: 0.25,
  /** The room that it keeps from obstacles, and from the unseen, m. */
  room: 0.06,
  slack: 0.01,
  /** The least time between two poses from which the view is foreseen, s. */
  interval: 0.1,
  /** It is left early once it has served, and this much of the plan from there is seen, s. */
  release: 2,
  /** What stopping for another peek costs besides, s. */
  setBack: 2,
  /**
   * It may be more than the slack (m) under head height for as long as the drone has been held up: so much longer if it
   * begins there, and so much less if not, s. Each metre that it sinks there makes a second count so many times more.
   */
  low: { slack: 0.1, fromBelow: 3, fromAbove: 1, perMetre: 8 },
} as const;

export const GIVE_WAY = {
  /** How long a stop or a hover must stay clear of movers, s: enough to get out of a lorry's way from rest. */
  stopTime: 2,
  /** And a plan, which has other ticks to mend what lies beyond, s. */
  planTime: 1,
  /** A plan that gets less far than this in that time is waiting, m. */
  biding: 0.3,
  /** Each is tried in 18 directions: the share of the present velocity that it keeps, its own speed, and how long. */
  swerves: [
    { keeps: 0, speed: 1, time: 0.3 },
    { keeps: 0, speed: 2, time: 0.7 },
    { keeps: 0, speed: 4, time: 1.1 },
    { keeps: 0.9, speed: 2, time: 0.7 },
  ],
  /** The slope of those that climb. */
  climb: 0.45,
  /** The share of the speed limit that a swerve keeps to. */
  pace: 0.95,
  /** In seconds of flight: for each metre to where a swerve ends, and for each that the sensor has not seen. */
  detourCost: 0.01,
  unseenCost: 20,
  /** The most of those, m. */
  mostUnseen: 0.6,
  /** A plan is left only for something this much less exposed, as a share, since it is mended at every tick. */
  loyalty: 0.6,
  /** The bounds on an edge's duration (s), and on their number. */
  shortestStep: 0.15,
  longestStep: 0.4,
  mostSteps: 60,
} as const;

export const TRACKING = {
  /** Errors beyond which the plan starts again from the true state: m (if the margin is no larger) and m/s. */
  lostPosition: 0.02,
  lostVelocity: 0.5,
  /** In multiples of those: an error that the controller still corrects within a stop. */
  regainable: 2.5,
} as const;
