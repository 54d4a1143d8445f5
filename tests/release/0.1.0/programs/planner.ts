import assert from 'node:assert/strict';
import { createPlanner, createReplanner, InputError, readLevel, setpointAt } from 'std-trees-sim/planner';
import type {
  Obstacle,
  Piece,
  Plan,
  Planner,
  PlannerContext,
  Query,
  Replanner,
  ReplannerFactory,
  State,
} from 'std-trees-sim/planner';
import { has, HOP } from './members.js';

const level = readLevel(JSON.stringify(HOP), 'hop.json', ['limits.velocity=3']);
const planner: Planner = createPlanner(level, { seed: 2 });
const context: PlannerContext = planner.context;
assert.deepEqual([context.seed, context.limits.velocity, context.radius], [2, 3, 0.2]);
assert(Math.abs(context.exactDistance!([1, 0, 1]) - 0.5) < 1e-9);

const gradient = new Float64Array(3);
assert(planner.field.truncation > 0.5);
assert.equal(planner.field.distanceAndGradient(1, 0, 1.5, gradient), planner.field.distance(1, 0, 1.5));
assert(gradient[0] < -0.5);

const start: State = { position: [0, -2, 1], velocity: [0, 1, 0], acceleration: [0, 0, 0] };
const query: Query = { start, goals: [{ position: [0, 2, 1] }], budget: { iterations: 50 }, seed: 3 };
const plan: Plan = planner.plan(query);
has(plan, 'status', 'cost', 'duration', 'planMs', 'iterations', 'convergence', 'pieces');
assert.equal(plan.status, 'solved');
const pieces: Piece[] = plan.pieces;
has(pieces[0], 'duration', 'coeffs');
const end = setpointAt(pieces, plan.duration);
has(end, 'position', 'velocity', 'acceleration', 'jerk');
assert(Math.abs(end.position[1] - 2) < 1e-6);
assert.equal(planner.plan({ budget: { work: 10_000 } }).status, 'solved');
assert(planner.plan({ budget: { ms: 5 } }).planMs > 0);

const ball: Obstacle = { type: 'sphere', center: [0, 3, 1.5], radius: 0.5, id: 'ball' };
const { revision } = context.map;
planner.addObstacles([ball]);
assert.equal(planner.plan().status, 'goal-blocked');
assert(context.map.revision > revision);
has(context.map.changesSince(revision)[0], 'min', 'max');
planner.removeObstacles('ball');
assert.throws(() => planner.plan({ budget: { ms: -1 } }), InputError);

const factory: ReplannerFactory = createReplanner;
const replanner: Replanner = factory(context);
let state: State = level.start;
for (let tick = 0; tick < 300; tick++) {
  const answer = replanner.replan({ time: tick * 0.02, period: 0.02, state, goals: level.goals });
  if (tick === 30) {
    has(answer, 'pieces', 'status', 'plan', 'fallback', 'cost', 'nodes', 'work');
    has(replanner.treeView!(), 'edges', 'costs');
  }
  state = setpointAt(answer.pieces, 0.02);
}
assert(Math.abs(state.position[1] - 3) < 0.1);
