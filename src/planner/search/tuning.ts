export const BUDGET = {
  /** The work that a round may spend on top of its budget while the drone has no plan. */
  urgent: 1000,
  /** The same for one that is at rest, which has nothing else to spend its tick on. With the overrun, about half of one. */
  hovering: 2000,
  /** The work that a step may take beyond a round's end, since one that is cut short is wasted. */
  overrun: 1500,
  /** The share of each round that goes to pay back a long search. */
  instalment: 0.3,
} as const;

export const HORIZON = {
  /** The path is laid again once the cruise has fallen to this share. */
  slowdown: 0.75,
  /** Rounds of growth without a plan after which the route is looked for again. */
  patience: 40,
  /** After so many routes that gave no plan, the next goal is made as easy as it can be. */
  fruitlessRoutes: 3,
  /** With less flight left than this, no other way could be taken in time, s. */
  lastChance: 1.5,
  /** Once presumed surfaces have left no way, none is presumed for this long, s. */
  literalFor: 15,
} as const;

/** One query lays a long route in legs of this much flight at the speed limit, so that one failure costs little, s. */
export const QUERY_LEG_TIME = 16;

export const RESTING = {
  /** A branch gets the whole budget once this share of its duration might be saved. */
  fullAt: 0.035,
  /** A shorter one counts as this long, s: little is left to gain on it. */
  shortest: 4,
  /** What so many of its next edges cost for their places counts too. */
  reviewedEdges: 3,
  /** A smooth change of speed takes this many times as long as one at the mean acceleration. */
  ramp: 1.3,
  /** One that would take less than this is no change, s. */
  slack: 0.1,
} as const;
