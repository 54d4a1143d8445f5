export const RADIO = {
  /** Between two messages of a drone, s: a tick. */
  interval: 0.02,
  /** A run of lost messages that is less likely than this is taken to mean that the sender is out of range. */
  unlikely: 1e-9,
  /** How many others the range that is needed allows for. It grows only with their logarithm. */
  usualNeighbours: 10,
  /** A drone that has gone out of range is planned round for this much longer, s. */
  memory: 0.5,
} as const;

export const CLAIMS = {
  /** Between two plans of a drone whose claim is short or whose plan is troubled, and of any other, s. */
  round: 0.1,
  calmRound: 0.3,
  /** A round is paid back at this much work a second before the next begins, if the claim allows, and within this time, s. */
  workRate: 1000,
  longestRound: 1,
  /** A short range lowers the speed limit to no less than this share. Below that the drone stops and goes. */
  slowest: 0.1,
  /**
   * The longest that a claim follows the plan, s: as far as the others are predicted, but less on a sensed map, where a
   * plan seldom lasts and thin things are seen late.
   */
  horizon: { known: 4, sensed: 1.5 },
  /** Shares of the longest claim that seems possible, tried in turn. */
  shares: [1, 0.85, 0.65, 0.45, 0.25],
  /** A drone that has to stop for another stops this far short of it, which leaves both room to turn, m. */
  standOff: 0.05,
  /** A drone waits only where it has this much room, m. With less it might find no way on. */
  restingRoom: 0.006,
  /** One that cannot be asked to move is an obstacle once it has rested for this long, s. */
  obstacleAfter: 1,
  /** A drone that rests this near to its goal does not plan, m. */
  there: 0.001,
  /** A claim is given up for a shorter one only if that follows the plan for this long, s. */
  ample: 1,
  /** The share of proposals that may fail because a neighbour was not heard in time, and the longest wait for it, s. */
  unheard: 0.1,
  longestWait: 1,
  /** The room kept from other drones, in multiples of the margin. A drone cannot plan its tracking error away at once. */
  margins: 1.5,
} as const;

export const FORECASTS = {
  /** A drone is planned round if its path comes this near to touching (m), and if it is among so many nearest. */
  within: 1.5,
  most: 8,
  /** One that will rest beside this drone's goal is taken to be small enough to leave this much room there, m. */
  goalRoom: 0.1,
  uncertainty: { position: 0.01, velocity: 0, acceleration: 0 },
  /** A fall is predicted without drag. */
  falling: { position: 0.03, velocity: 0.2, acceleration: 1 },
} as const;

export const RIGHT_OF_WAY = {
  /** A route has a corner for each such time at the speed limit, s. */
  spacingTime: 0.1,
  /** A drone that has not made this share of full speed for this long, besides the radio's delays, is held up, s. */
  headway: 0.25,
  patience: 0.5,
  /** It then insists for this long, s. */
  insistence: 1,
  /** One that is held up for this long on its way to a refuge looks for another (s), and shuns so many of the last. */
  stuckTime: 1.5,
  remembered: 6,
  /** A refuge is chosen with this much room from the routes, and kept while it has this much, m. */
  slack: 0.08,
  keptSlack: 0.02,
  /** This near to a goal or a refuge, a drone is there, m. */
  arrived: 0.08,
  /** A stretch without room to pass is a lane if it is longer than this many times the room that two drones need. */
  lane: 4,
  /** The detour that is worth avoiding a drone that would have to move, one that goes first, and one of those that comes head-on, m. */
  toll: 1.5,
  superiorToll: 100,
  oncomingToll: 1000,
  mostBodies: 16,
  /** A cornered drone ranks this much before those that it flees from, s: more than theirs improves meanwhile. */
  precedence: 100,
  /** One that follows another into a lane ranks this much after it, s. */
  following: 0.1,
  /** s; longer than any delay. */
  rankMemory: 3,
} as const;

export const HOP = {
  /** A drone that is held up this near to its aim tries the straight line (m), and one that stops this far short, m. */
  toAim: 1,
  shortOfAim: 0.04,
  /** With less than this gap to another drone it tries a hop of this length to a wider one, m. */
  wedged: 0.04,
  length: 0.15,
  /** What a metre nearer to the aim is worth, in metres of gap. */
  haste: 0.3,
} as const;

export const REFUGE = {
  /** The most places that one search visits. */
  mostPlaces: 4000,
  /** In voxels. */
  longestStride: 8,
  /** The room that a way keeps from another drone (m), unless it begins nearer: then it comes at most this much closer. */
  berth: 0.04,
  approach: 0.02,
} as const;
