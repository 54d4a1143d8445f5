export const TRACKING = {
  /** Errors beyond which the plan starts again from the true state: m (if the margin is no larger) and m/s. */
  lostPosition: 0.02,
  lostVelocity: 0.5,
  /** In multiples of those: an error that the controller still corrects within a stop. */
  regainable: 2.5,
} as const;

/** The factor on ρ on a sensed map, for a nimble and a swift vehicle. */
export const SENSED_HASTE = [1, 3] as const;

export const GAZE = {
  /** The sensor looks at the plan this far ahead (m), plus this long at the present speed (s), where the next stop will lie. */
  distance: 0.7,
  time: 0.7,
  /** Unseen space counts up to this many times as far, but no more than this long into the plan, s. */
  foresight: 1.5,
  longest: 2.5,
  /** It is looked for where the next tick's stop would end from rest (s), and then at points this far apart (m). */
  firstStep: 0.05,
  spacing: 0.15,
  /** It looks this much further back and to the sides than a stop needs, whose steps differ a little from these, m. */
  slack: 0.015,
  /** A gimbal keeps its bearing up to this pitch, rad. */
  steepest: 1.5,
} as const;

export const VANTAGE = {
  /** How long the drone stands before it moves off, s: if the way is too steep to see, and if turning may yet show it. */
  patience: { steep: 0.3, level: 2 },
  /** It goes far enough to see this much higher or lower, but within these distances, m. */
  rise: 2,
  nearest: 3,
  furthest: 10,
  /** The share of the view's angle at which a way can be seen along, with the vehicle's whole sphere. */
  slopeShare: 0.4,
  /** The share at which it flies off. At more it would not see, on the way out, what lies over the start of the way back. */
  climbShare: 0.22,
  /** The directions that are tried, the step along each (m), and the room that each must keep (m). */
  directions: 16,
  step: 0.2,
  room: 0.15,
  /** It has arrived within this distance, m. */
  arrival: 0.2,
  /** It first goes back this far along its way (m), of which it remembers this many steps. */
  back: 1,
  remembered: 50,
  /** Held up again within this distance, it does more than go back, m. */
  samePlace: 0.3,
  /** About how far the airframe tilts as it sets off, rad. */
  tilt: 0.5,
  /** It stays at the end of each leg for long enough to turn round, s. */
  look: 1.3,
  /** It gives up on a vantage point after this long, s. */
  longest: 15,
} as const;

export const TICK_BUDGET = {
  /** The work that a tick may spend on top of its budget while the drone has no plan. */
  urgent: 1000,
  /** The same for one that is at rest, which has nothing else to spend its tick on: about half of one. */
  hovering: 5000,
  /** The work that a step may take beyond a tick's end, since one that is cut short is wasted. */
  overrun: 1500,
} as const;

export const GOALS = {
  /** A plan goes this much further into a waypoint's ball than its margin, for the chords between ticks, m. */
  gateInset: 0.01,
  /** A goal keeps its route until it has moved this far (m), or this share of its distance: then another may be better. */
  slightMove: 2,
  slightMoveShare: 0.2,
  /** A goal with a velocity has been passed if that was met within this share of it. */
  velocityShare: 0.2,
} as const;

export const NAVIGATOR = {
  /** A moving start looks for its route from where it will be after this long, since it cannot turn at once, s. */
  leadTime: 0.35,
  /** The route to a moving goal ends this long before it, for the same reason, s. */
  runUpTime: 0.7,
  /** One query seeds a long route in legs of this much flight at the speed limit, so that one failure costs little, s. */
  legTime: 16,
  /** While the first route is looked for, the tree gets this share of the work. The guide is nearly always the quicker. */
  unguidedShare: 0.05,
  /** It begins after this much work: in the first tick, when a forest has its route, or in one query when a building has. */
  headStart: { flight: 1000, query: 20_000 },
  /** The path is laid again once the cruise has fallen to this share. */
  slowdown: 0.75,
  /** Ticks of growth without a plan after which the route is looked for again. */
  patience: 40,
} as const;
