// Unless they say otherwise, weights are in multiples of the cost of flying at the speed limit.

export const CLEARANCE = {
  /** Between two samples, m: about a voxel, so that the field's detail is not missed. */
  sampleSpacing: 0.12,
  /** Of a linear and of a squared penalty, relative to the limits'. The first gives the authors' χ. */
  weight: [2, 14],
  /** Later scans fill in more of a surface, so a plan on a sensed map should keep this much room, m. */
  comfort: 0.25,
  /** For each square metre of that which is lacking. */
  comfortWeight: 6,
} as const;

/** Of missing a gate, relative to the limits': about that of the obstacle samples along half a metre. */
export const GATE_WEIGHT = 1.5;

export const UNSEEN = {
  /** For unseen space next to the drone. */
  weight: 0.2,
  /** The same, in addition, right beside a surface: what is seen of a trunk is rarely all of it. */
  besideSurface: 2,
  /** Unseen space further from the drone than this can be left to later ticks, m. */
  range: 20,
  /** A ball of this radius holds a voxel's centre wherever it is, m. */
  radius: 0.09,
} as const;

export const BLIND_HEIGHT = {
  /** For each metre of height beyond the slope that the sensor sees along: about what peeks take to show it, s. */
  seconds: 1.5,
  /** Below this excess of vertical speed the cost grows with its square, m/s. */
  smoothing: 0.2,
  /** Along one edge. */
  samples: 4,
} as const;

export const HEAD_HEIGHT = {
  /**
   * For each metre below it. With more, plans graze lintels, and later scans cut them there. Within the smoothing (m) the cost
   * grows with the square.
   */
  weight: 3,
  smoothing: 0.1,
  /** It doubles at this speed, m/s. A slower drone stops sooner in a door, but is overtaken from where it cannot see. */
  speed: 1.9,
} as const;

export const INDOORS = {
  /**
   * From the `height` (m) a view that ends at the level shows a head. The `weight` is for each metre above it. Beside a wall
   * the cost of a second doubles at the `speed` (m/s), and in the open speed costs a share as much.
   */
  atEyeLevel: { height: 1.6, weight: 6, speed: 1.3, inTheOpen: 0.1 },
  /** The same for any other lidar. With more, its drone dithers before a door. */
  overHeads: { height: undefined, weight: 1.5, speed: 1.8, inTheOpen: 0 },
  /** Height costs up to the span, and within the smoothing by its square, m. */
  span: 1,
  smoothing: 0.1,
  /** Eye level is for a view that shows no descent this steep. */
  descent: 0.1,
  /** A ceiling is looked for at this interval, and it lasts this long after one was found, s. */
  interval: 0.2,
  memory: 25,
} as const;

/** A solver heeds the movers that come this near to an edge (m), were it flown this much sooner or later (s). */
export const MOVERS_HEEDED = { slack: 0.8, shift: 0.25 } as const;

export const THIN_THINGS = {
  /** The branch that is reckoned with, unless the sensor's settings name another, m. */
  thickness: 0.05,
  /** It must be known in time to swerve by this much (m), after this delay (s). */
  swerve: 0.5,
  delay: 0.1,
  /** The room, in mean gaps between its hits. It goes on further than that with a chance of e^−gaps. */
  gaps: 4.5,
  /** The cruise is no higher than gives so many hits on it in time, on average, but is not lowered below this, m/s. */
  hits: 1,
  slowest: 0.5,
} as const;

/** Among movers that are known only from scans, the cruise is lowered. */
export const CROWD = {
  /** Their speed is remembered, since they pause and are hidden. It fades at this rate, m/s². */
  forgetting: 0.3,
  /** Beyond a walker's speed (m/s) it grows at this rate (m/s²), so that a false track counts for little. */
  believed: 2.2,
  learning: 1.5,
  /** A track whose velocity is as uncertain as this (m/s) may have leapt from one thing to another, and counts as a walker at most. */
  doubtful: 0.35,
  /** Those that pass this far under the drone do not count, m. */
  overhead: 0.1,
  /** The share of them that are slower than the speed that counts. The quickest may be an error of tracking. */
  quantile: 0.7,
  /** They may go this far while the drone stops, m. */
  stray: 1.2,
  /** It is not lowered below this, m/s: a slower drone only stays among them for longer. */
  slowest: 2,
  /** For each second above the cruise, by the square of the excess as a share of it. */
  hasteWeight: 6,
  /** That cost settles this many times above the cruise. */
  overshoot: 1.08,
  /** The further room that still surfaces get, m. The field reaches no further. */
  berth: 0.35,
} as const;

export const TRACK = {
  /** The share of a goal's `track` that costs nothing. The rest is for the controller, and for the cost to take hold. */
  free: 0.4,
  /** For each metre flown and each metre beyond that, s. Within the smoothing (m) the cost grows with the square. */
  weight: 3,
  smoothing: 0.05,
  /** A drone at rest counts as this fast, m/s. */
  crawl: 0.1,
  /** Along one edge. */
  samples: 8,
  /** So many lines ahead are heeded in flight. */
  legs: 8,
} as const;
