export const GOALS = {
  /** A plan goes this much further into a waypoint's ball than its margin, for the chords between ticks, m. */
  gateInset: 0.01,
  /** A goal keeps its route until it has moved this far (m), or this share of its distance: then another may be better. */
  slightMove: 2,
  slightMoveShare: 0.2,
  /** A goal with a velocity has been passed if that was met within this share of it. */
  velocityShare: 0.2,
} as const;

export const LOCAL_GOAL = {
  /** A moving start looks for its route from where it will be after this long, since it cannot turn at once, s. */
  leadTime: 0.35,
  /** The route to a moving goal ends this long before it, for the same reason, s. */
  runUpTime: 0.7,
  /** States are sampled round a leg, and round so many nodes before it. */
  sampledNodes: 8,
  /** A leg ends at this gate, if it has not ended before. */
  gatesInLeg: 2,
} as const;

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
  /** Wind tilts a hovering body by about this much, so a fixed sensor may miss the edge of its view, rad. */
  sway: 0.08,
  /** Under a stick it looks this far along the flight and along the command, s. */
  steeredTime: 0.5,
  /** A gimbal keeps its bearing up to this pitch, rad. */
  steepest: 1.5,
} as const;

export const PURSUIT = {
  /** Closing speed for each metre of lag, 1/s. Steering takes about 0.3 s, so a higher gain swings. */
  gain: 2,
  /** The share of the limits on acceleration and jerk that closing in plans to brake with. */
  braking: 0.45,
  /** A target further than this is flown to by the route planner, m. */
  reach: 20,
  /** So is one that has been out of the line of flight for this long (s), unless it is nearer than this (m). */
  patience: 0.6,
  near: 1.5,
  /** The route's goal is moved when the target has gone this far from it, m. */
  goalShift: 0.5,
  /** The room that the line to the target needs for the chase to go on, m. */
  lineRoom: 0.05,
} as const;

export const GEOFENCE = {
  /** Beyond the margin: a drone has left a zone by this much, and heads for a place this far outside, m. */
  outBy: 0.15,
  exitBy: 0.4,
  /** The room that such a place has from obstacles (m), and the factor on its distance if one lies between. */
  room: 0.1,
  detour: 2,
  /** The next place keeps this far from those that could not be reached, for each of them, m. */
  apart: 1,
  /** Between two looks along the way there, m. */
  spacing: 0.2,
  /** For a round to come, and for a plan, s. */
  reaction: 1.5,
} as const;
