export const RADIO = {
  /** Between two messages of a drone, s: a tick. */
  interval: 0.02,
  /** A run of lost messages that is less likely than this is taken to mean that the sender is out of range. */
  unlikely: 1e-9,
} as const;

export const CLAIMS = {
  /** Between two proposals of a drone that has others near, s. */
  round: 0.1,
} as const;
