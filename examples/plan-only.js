import { createPlanner, setpointAt } from 'std-trees-sim/planner';

const planner = createPlanner({
  version: 1,
  bounds: { min: [-5, -10, 0], max: [5, 10, 3] },
  start: { position: [0, -8, 1.5] },
  goals: [{ position: [0, 8, 1.5] }],
  obstacles: [{ type: 'cylinder', base: [0, 0, 0], radius: 1, height: 3 }],
});
const { status, duration, pieces } = planner.plan({ budget: { iterations: 200 } });
const { position } = setpointAt(pieces, duration / 2);
console.log(`${status}: halfway, it is ${planner.field.distance(...position).toFixed(2)} m from the trunk`);
