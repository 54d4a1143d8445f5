export const STICK = {
  /** The bounds on the step in which a velocity is steered for, s. A shorter one answers sooner, and costs more checks. */
  shortestStep: 0.06,
  longestStep: 0.12,
  /** A velocity must be safe to hold for so many steps before the stop. Fewer would slide at the last moment. */
  heldSteps: 3,
  /** Only so that a roll-out is sure to end. */
  mostSteps: 400,
  /** The share of the speed limit that a stick gets. Steering overshoots a little. */
  pace: 0.99,
  /** The room at which an approach ends, m. It lets the drone slide past the steps of the voxels. */
  standoff: 0.12,
  /** How many surfaces a velocity is turned by before the drone just stops. A corner has three. */
  mostSurfaces: 6,
  /** A surface that is met again takes this much more from the approach: a share of it, and m/s. */
  retry: { share: 0.25, speed: 0.04 },
  /** A normal is taken over this distance to each side, m. On the field it must span the steps of the voxels. */
  normalSpan: { exact: 0.01, field: 0.12 },
  /** The room to which a drone backs away from a surface that it is too near to, m. */
  easedRoom: 0.05,
  /** A slower velocity is none, m/s. */
  deadBand: 0.01,
} as const;

export const DIP_APPROACH = {
  /** A dip is judged from this long before it, until the drone could not stop after this reaction, s. */
  foresight: 1.8,
  reaction: 0.2,
  /** It is busy if a mover comes within the berth of it (m), so long before or after the drone, s. */
  berth: 1,
  before: 0.5,
  after: 0.8,
  /** One who stands may set off towards it, and is reckoned to at this mean speed, m/s. */
  restart: 0.75,
  /** A drone that needs no run-up waits between so far from a door. It is at its place within the next, m. */
  standOff: [0.6, 1.3],
  there: 0.25,
  /** One that waits would get to the dip after this time (s), and its way at this speed (m/s). */
  settingOff: 0.8,
  pace: 2.5,
  /** It is held back for at least and at most this long, s. */
  leastHold: 0.6,
  patience: 7,
  /** So that a crowd bars no way for ever: it holds back from a dip of this size (m) only so often within this time (s). */
  size: 1.5,
  tries: 2,
  memory: 40,
  /** A camera looks at a door, and then this far ahead along its axis, until the drone is this far past it, m. */
  sight: 1.6,
  depth: 0.7,
} as const;

export const RUN_UP = {
  /** A door must have been closed on at this mean speed (m/s), which few walkers reach, for this long (s). */
  speed: 1.5,
  time: 2.2,
  /** The least cosine between that way and the door's axis. From further aside a jamb hides too much. */
  straight: 0.8,
  /** And the plan must go on for this length (m) within this time (s), by when the drone has only so far left to turn back, m. */
  through: { length: 0.7, time: 0.6 },
  lastChance: 0.5,
  /** The shortest that is of use, and the longest, m. */
  lengths: [2.5, 4.7],
  /** The drone turns to face the door this far from where it begins, m. */
  turning: 1.5,
} as const;

export const WATCH = {
  /** Meanwhile those who were too near to be seen walk on, s. */
  time: 2.5,
  /** It is kept without the margin, and this much lower still, since every centimetre hides a wider ring, m. */
  lower: 0.04,
  /** A descent counts while the drone is between so far over head height, m. From higher up its floor is a guess. */
  from: [0.03, 1.5],
} as const;
