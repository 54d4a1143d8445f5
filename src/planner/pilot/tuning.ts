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

/** A straight move from rest to rest uses this share of the limits, and at most this speed, m/s. */
export const STRAIGHT_MOVE = { effort: 0.7, speed: 3 } as const;
