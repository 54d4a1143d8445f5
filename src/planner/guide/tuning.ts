export const CELLS = {
  /** A passage is wide if it leaves this much room, m. With less, the optimiser has to slow down to thread it. */
  wideRoom: 0.12,
  /** With less than this it is tight, m: the optimiser may fail there, and leave the drone to stop at every corner. */
  narrowRoom: 0.04,
  /** On a refined field a place needs this much room, m. The line between two neighbours may pass that much nearer. */
  squeezeRoom: 0.02,
  squeezeSteps: 4,
  /** With more extents than this, a cell is halved unseen, so that dividing one stays cheap. */
  mostExtents: 24,
  /** A cell is cut along an obstacle's face if that covers this share of the cut. A smaller one makes long slivers. */
  leastFaceShare: 0.2,
  /** On a map that changes, the cells are begun anew this far from where they were begun, or they would pile up, m. */
  keptFor: 150,
} as const;

export const CELL_SEARCH = {
  /** What A* multiplies the straight distance by. Near 1 it floods every forest; the routes are straightened later. */
  heuristicWeight: 1.5,
  /** What a wide, a narrow and a tight passage cost: metres for entering one from wide space, and a factor on its length. */
  entryCosts: [0, 0.5, 4],
  lengthFactors: [1, 1.6, 3],
  /** A region is entered again only if that saves this much: metres, plus a share of the way so far. */
  leastSaving: 1,
  leastSavingShare: 0.04,
  /** Items of the queue in one step, which takes a few dozen units of work. */
  itemsPerStep: 8,
  /** After this many steps a second search starts from the goal, in case it is the goal that is walled in… */
  bothWaysAfter: 600,
  /** …and gets one step in this many. */
  backwardEvery: 4,
} as const;

export const DIRECT_SEARCH = {
  /** Nearer to 1 it floods a thicket, for a route that the samplers would soon have found anyway. */
  heuristicWeight: 1.15,
  /** For each metre to the goal, at a short and a long stopping distance. A forest takes a fraction of this, and a maze is not worth it. */
  workPerMetre: [15, 40],
  /** A corner is placed where it has this much room, or else in the middle of its gap, m. */
  cornerRoom: 0.35,
  /** What a corner in a narrow gap adds to the way, m. */
  narrowCost: 0.5,
  /** What a bend of a radian adds, for each metre that the vehicle needs to stop beyond a short stop, m. */
  bendCost: 0.8,
  /** A narrow gap slows such a vehicle as much as this share of that bend. */
  narrowBend: 0.5,
  /** Corners nearer to each other than this are one, m. */
  sameCorner: 0.12,
  /** Between two looks at the field; how far they go into an obstacle, and along it, m. */
  step: 0.15,
  deepest: 1.5,
  furthest: 15,
} as const;

export const STRAIGHTENING = {
  /** In a narrow passage, shortcuts are checked on the field if they are no longer than this, m… */
  narrowReach: 3,
  /** …and keep this share of the room that their ends have. */
  keptRoom: 0.7,
  /** The steps by which a vertex in one is moved towards its middle, m. Together they are about the wide room. */
  centringSteps: [0.06, 0.04, 0.02],
  /** A corner is pulled taut if a side is longer than this, m. The optimiser sees far enough to do the others. */
  longSide: 8,
} as const;
