// Keep 3 m from a point: `std-trees fly forest --term ./keep-away.mjs`.
const POINT = [0, 0, 1.5]; // m, with z up
const KEEP = 3; // m

/** @type {import('std-trees-sim').PlannerTerm} */
export default {
  distance(position) {
    const [x, y, z] = position.map((value, axis) => value - POINT[axis]);
    return Math.sqrt(x * x + y * y + z * z) - KEEP;
  },
};
