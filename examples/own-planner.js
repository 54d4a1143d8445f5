// A potential-field planner: `std-trees fly forest-sparse-1 --planner ./own-planner.js`.
const CRUISE = 1.5; // m/s
const AXES = [0, 1, 2];

const limited = (vector, most) => vector.map((x) => x * Math.min(1, most / Math.hypot(...vector)));

/** @type {import('std-trees-sim/planner').ReplannerFactory} */
export default function createPlanner({ map, limits, radius }) {
  const away = new Float64Array(3);
  return {
    replan({ state: { position, velocity, acceleration }, goals, period }) {
      const goal = goals[0]?.position ?? position;
      const toGoal = limited(
        AXES.map((i) => goal[i] - position[i]),
        CRUISE,
      );
      // Look a little ahead, and take away the part of the velocity that closes in on a surface too fast.
      const ahead = AXES.map((i) => position[i] + 0.4 * velocity[i]);
      const room = map.field.distanceAndGradient(...ahead, away) - radius - 0.25;
      const closing = -AXES.reduce((sum, i) => sum + toGoal[i] * away[i], 0);
      const push = Math.max(0, closing - 2 * room);
      const round = [-away[1], away[0], 0];
      const wanted = AXES.map((i) => toGoal[i] + push * (away[i] + 0.3 * round[i]));
      const jerk = limited(
        AXES.map((i) => 25 * (wanted[i] - velocity[i]) - 10 * acceleration[i]),
        0.9 * limits.jerk,
      );
      const coeffs = AXES.map((i) => [position[i], velocity[i], acceleration[i] / 2, jerk[i] / 6]);
      return { pieces: [{ duration: 2 * period, coeffs }] };
    },
  };
}
