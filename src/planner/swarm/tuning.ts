export const CLAIMS = {
  /** A claim reaches at least this far beyond the point at which the next can branch off it, s. */
  renewal: 0.3,
  /** With a finite range, two drones that approach each other must get a message through within this time, s. */
  silence: 0.3,
} as const;
