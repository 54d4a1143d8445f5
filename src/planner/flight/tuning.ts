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
