export const COLLISION_CHECK = {
  /** The most that a check advances beyond the room it has proven, m. The threshold allows for it; less is slower. */
  blindStep: 0.04,
  /** The same for a line that must be free at every point. It keeps half of this as room, m. */
  sureStep: 0.002,
  /** The most that a curve bulges from the chord of such a step, m. */
  bulge: 0.001,
  /** A start or goal with less room than this gets an escape path, since no check could leave it, m. */
  cramped: 0.03,
  /** A refined field forgets its lists of shapes beyond so many. */
  mostBins: 200_000,
  /** Between two looks for room along an escape path, m: a lane's free middle may be hardly wider. */
  roomSpacing: 0.005,
} as const;

export const ESCAPE_SEARCH = {
  /** Between the places that it tries, by the room at its start, m. And how many of them it may keep. */
  steps: [0.012, 0.04],
  mostPlaces: 6000,
  /** More room than this (m) is no better. A metre further from the start is worth this much of it. */
  ample: 0.2,
  outwards: 0.1,
  /** From scans, it needs a gap of this share of the margin, which grows with their noise. */
  measurable: 0.6,
  /** From scans it has at least this much room at the start, m. */
  leastSensed: 0.006,
  /** A drone that lacks more room than this goes by the scans' own hits, for this far, m. */
  deep: -0.01,
  measured: 0.6,
} as const;

export const HULL_SWEEP = {
  /** Between two looks along the line, and between two points round the hull, m: less than a voxel. */
  step: 0.04,
  spacing: 0.07,
  /** How far ahead of the centre each ring of points lies, as a share of the radius. */
  rings: [1, 0.9, 0.7, 0.5, 0.3, 0.1],
  /** Rings up to this one may begin inside voxels, as in a corner, if they are out of them after this far (m). */
  rim: 0.3,
  rimClearsIn: 0.13,
} as const;

export const FORECAST = {
  /** The most that a shape grows by for a doubtful velocity, and for a doubtful acceleration, m. More closes crowds. */
  mostDrift: 0.2,
  mostGrowth: 0.08,
  /** A bound on how fast it grows, m/s. */
  growthRate: 1.2,
  /** A check wants this much room at its samples, which proves that there is some between them, m. */
  leastRoom: 0.015,
  /** Over one that stays level, for a bob of its head and for what the rays missed of it, m. */
  headroom: 0.05,
  /** Between two looks at the room round a fixed place, s. */
  lookInterval: 0.25,
} as const;

export const BOW_WAVE = {
  /** A mover gets a wedge only if it gains its length on the vehicle in more than this, s. Any other is foreseen in time. */
  notice: 1.5,
  /** m */
  longest: 3,
} as const;

/** The cost of coming near a mover. It fades to nothing at the end of the prediction. */
export const EXPOSURE = {
  /** The room below which it begins, m. Predictions change from tick to tick; this keeps a plan valid meanwhile. */
  comfort: 0.45,
  /** Height over a mover that stays level counts for so many times as much room. */
  upright: 5,
  /** In seconds of flight, for each metre passed and each square metre of room that is lacking. */
  weight: 0.35,
  /** Below this room (m) it is so many times steeper, so that a contact costs more than seconds of waiting. */
  buffer: 0.035,
  steepness: 34,
  /** It fades over this last part of the prediction, s. No longer, since traps close seconds before the contact. */
  fading: 1.5,
  /** The same for a prediction that holds only until some time. That is another drone's plan, and it will be revised. */
  planFading: 4,
  /** The closing speed is taken to be at least this, so that a slow drone minds a contact as much, m/s. */
  leastClosing: 5,
  /** Between two samples, in the mover's frame (m), and the bounds on that in time (s). */
  spacing: 0.22,
  shortestStep: 0.002,
  longestStep: 0.06,
} as const;

export const VIEW = {
  /** The share of the view's angle along which the whole vehicle stays in view, also as it tilts to speed up. */
  slopeShare: 0.45,
  /** A point is expected in view only this far inside its edges, for the tilt between two scans and in wind, rad. */
  margin: 0.05,
  /**
   * The way that a metre of needless height counts as, m. Such a sensor seldom sees the top of a wall, so the map always
   * offers a way over it, which closes as the drone climbs.
   */
  heightToll: 6,
} as const;

export const SLOW_ZONES = {
  /** Between two checks of the speed, m. */
  spacing: 0.05,
  /** The error of speed for each metre of margin, 1/s. */
  trackingRate: 2,
  /** For a solver, a zone's limit rises by this for each metre outside it, 1/s. Braking for it is no steeper. */
  ramp: 8,
} as const;

/** A ceiling is looked for up to a height, over the points of a ring that is wider than a tree's crown, m. So many must agree. */
export const CEILING = { highest: 3, ring: 2.2, points: 8, agreeing: 5 } as const;

/** A tall person's, m. From higher up a camera loses those near by, and the way down to a door is longer. */
export const TALLEST_HEAD = 1.9;

export const DIPS = {
  /** Between two looks along a plan, s. */
  interval: 0.1,
  /** Faces are this far under the height that clears their heads, m. */
  faces: 0.75,
  /** The wall's normal is taken this far before the lintel and above the plan, over this span, m. */
  before: 0.35,
  above: 0.75,
  span: 0.15,
  /** The least cosine between that and the plan. */
  squareness: 0.4,
  /** A door leaves less room than this to either side, m. */
  widest: 1.1,
  /** A place before a door may lie off its axis by these (rad), each of which counts as so many metres less. */
  turns: [0, -0.2, 0.2, -0.4, 0.4, -0.6, 0.6],
  turnCost: 2,
  /** The room round such a place, and behind it, m. */
  leastRoom: 0.08,
  fromWall: 0.6,
} as const;
