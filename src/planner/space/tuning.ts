export const COLLISION_CHECK = {
  /** The most that a check advances beyond the room it has proven, m. The threshold allows for it; less is slower. */
  blindStep: 0.04,
  /** The most that a curve bulges from the chord of such a step, m. */
  bulge: 0.001,
  /** A start or goal with less room than this gets an escape path, since no check could leave it, m. */
  cramped: 0.03,
} as const;

/** Risks are in multiples of the cost of flying at the speed limit. */
export const RISK = {
  /** Later scans fill in more of a surface, so a plan on a sensed map should keep this much room, m. */
  comfort: 0.25,
  /** For each square metre of room that is lacking. */
  comfortWeight: 6,
  /** For unseen space next to the drone. */
  unseen: 0.2,
  /** The same, in addition, right beside a surface: what is seen of a trunk is rarely all of it. */
  unseenBesideSurface: 2,
  /** Unseen space further from the drone than this can be left to later ticks, m. */
  range: 20,
  /** Between two samples along an edge, m: about the thinnest trunk's shadow. */
  spacing: 0.3,
} as const;
