import type { Penalties } from '../objective/edge-model.js';
import type { BundleSettings } from './bundle/bundle-method.js';

/** One round of the penalty method. */
export interface PenaltyRound extends Penalties {
  steps: number;
  /** Stop once a step gains less than this share of the objective. */
  tolerance: number;
  /** Between two obstacle samples, m. Absent: the usual. */
  sampleSpacing?: number;
}

/** The buffer that covers the dip between two samples, m. */
const BUFFER = 0.025;

/** Soft penalties move a path far in few steps; stiff ones bring it inside the limits. */
const OPTIMAL: readonly PenaltyRound[] = [
  { stiffness: 8, onset: 0.995, buffer: BUFFER, steps: 10, tolerance: 1e-2 },
  { stiffness: 50, onset: 0.995, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
  { stiffness: 300, onset: 0.995, buffer: BUFFER, steps: 8, tolerance: 3e-3 },
  { stiffness: 1500, onset: 0.993, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
  { stiffness: 4000, onset: 0.975, buffer: BUFFER, steps: 6, tolerance: 1e-3 },
];

/** For a path that has all but converged, where only small gains are left. */
const POLISHED: readonly PenaltyRound[] = [
  { ...OPTIMAL[0], tolerance: 3e-3 },
  { ...OPTIMAL[1], tolerance: 1e-3 },
  { ...OPTIMAL[2], onset: 0.998, tolerance: 3e-4 },
  { ...OPTIMAL[3], onset: 0.998 },
  { ...OPTIMAL[4], onset: 0.99 },
];

/** These aim well inside the constraints, so that even soft penalties soon make a path valid. */
const FEASIBLE: readonly PenaltyRound[] = [
  { stiffness: 12, onset: 0.9, buffer: 0.14, steps: 6, tolerance: 1e-2 },
  { stiffness: 50, onset: 0.95, buffer: 0.07, steps: 6, tolerance: 1e-2 },
  { stiffness: 300, onset: 0.97, buffer: BUFFER, steps: 8, tolerance: 1e-2 },
  { stiffness: 1500, onset: 0.97, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
  { stiffness: 4000, onset: 0.97, buffer: BUFFER, steps: 6, tolerance: 1e-2 },
];

/** From rest, a path that is clear can be slowed down to meet the limits, so all that counts is to get it clear soon. */
const FROM_REST: readonly PenaltyRound[] = FEASIBLE.with(0, {
  stiffness: 50,
  onset: 0.92,
  buffer: 0.2,
  tolerance: 1e-2,
  steps: 4,
  sampleSpacing: 0.2,
});

/** For a gap with less room than the usual buffer, whose penalty could never be met. Closer samples allow a thinner one. */
const TIGHT: readonly PenaltyRound[] = [40, 200, 1000, 5000].map((stiffness) => ({
  stiffness,
  onset: 0.95,
  buffer: 0.008,
  sampleSpacing: 0.025,
  steps: 8,
  tolerance: 3e-3,
}));

export const PENALTY_ROUNDS = {
  optimal: OPTIMAL,
  /** For a guess that is nearly right, which soft rounds would only disturb. */
  warm: OPTIMAL.slice(2),
  polished: POLISHED,
  feasible: FEASIBLE,
  fromRest: FROM_REST,
  tight: TIGHT,
};

export const PENALTY_METHOD = {
  /** A chain that loses with this share of its cost in penalties has snagged on an obstacle. A shorter one may not. */
  snagged: 0.05,
  /** With this share after the first round, it is given up. */
  stuck: 0.3,
  /** A result is first checked at this stiffness, unless any valid one will do. */
  checkedFrom: 300,
  /** The factors by which a chain from rest may be slowed down as a whole, to meet the limits at once. */
  slowDowns: [1, 1.03, 1.07, 1.12, 1.18, 1.25, 1.35, 1.5],
} as const;

export const GAUSS_NEWTON = {
  /** A path that comes this near to a gate is taken to be on its way through it, m. */
  gateCapture: 1.5,
  /** The furthest that one step moves a node, m: the field says nothing of what is much further off. */
  longestStep: 0.7,
  /** The most that one step changes a duration by, as a share of it. The cost goes with its fifth power. */
  largestStretch: 0.4,
  /** If those leave less than this share of a step, it is solved again, up to so many times, with this factor on the damping. */
  leastTrusted: 0.2,
  redampings: 3,
  growth: 8,
  /** The least and the most damping. */
  dampings: [0.05, 1e4],
} as const;

/**
 * The paper's J_f. The stiffness gives the authors' χ = 10⁴ at ρ = 100, and the buffer is their r. The exact check
 * catches what falls between the samples.
 */
export const UNIT_PENALTY = { stiffness: 200, onset: 0.99, buffer: 0.1, sampleSpacing: 0.5 } as const;

/** A unit is deformed many times as the tree grows, and at equal work rough solves give the cheaper trajectories. */
export const UNIT_SOLVER: Partial<BundleSettings> = {
  tolerance: 1e-2,
  maxEvaluations: 16,
  longestStep: 1.5,
  rescale: false,
};
