import assert from 'node:assert/strict';
import { createFlight } from 'std-trees-sim';
import { createPlanner, createReplanner, setpointAt } from 'std-trees-sim/planner';
import type {
  Broadcast,
  Membership,
  Mover,
  Peer,
  Piece,
  ReplannerFactory,
  State,
  TimedPath,
} from 'std-trees-sim/planner';
import { has, HOP } from '../../0.1.0/programs/members.js';

const restingAt = (x: number, y: number, z: number): Piece[] => [{ duration: 4, coeffs: [[x], [y], [z]] }];

// A loop of one's own, with a mover and another drone on the straight way.
const mover: Mover = {
  id: 1,
  shape: { type: 'sphere', center: [0, -1, 1.5], radius: 0.3 },
  offset: restingAt(0, 0, 0),
  uncertainty: { position: 0.01, velocity: 0, acceleration: 0 },
  until: 4,
  berth: 0.1,
};
const peer: Peer = { id: 1, position: [0, 1, 1.5], radius: 0.2 };
const swarm: Membership = { id: 0, epoch: 0, delay: 0, loss: 0, range: Infinity, peers: [peer] };
const claim: TimedPath = { begins: 0, pieces: restingAt(...peer.position) };
const replanner = createReplanner({ ...createPlanner(HOP).context, swarm });
let state: State = { position: [0, -3, 1.5], velocity: [0, 0, 0], acceleration: [0, 0, 0] };
for (let time = 0; Math.abs(state.position[1] - 3) > 0.1; time += 0.02) {
  assert(time < 30);
  const inbox: Broadcast[] = [{ from: 1, sent: time, radius: 0.2, claim }];
  const answer = replanner.replan({
    time,
    period: 0.02,
    state,
    goals: [{ position: [0, 3, 1.5] }],
    movers: [mover],
    inbox,
  });
  has(answer.broadcast!, 'from', 'sent', 'radius', 'claim');
  has(answer.broadcast!.claim, 'begins', 'pieces');
  state = setpointAt(answer.pieces, 0.02);
  const [x, y, z] = state.position;
  assert(Math.hypot(x, y + 1, z - 1.5) > 0.5 && Math.hypot(x, y - 1, z - 1.5) > 0.4);
}

// What a planner of one's own is told, and may say.
const heard = new Set<string>();
const planner: ReplannerFactory = (context) => {
  has(context, 'estimateTolerance', 'narrowView', 'rayDensity');
  has(context.estimateTolerance!, 'position', 'velocity');
  has(context.narrowView!, 'above', 'below', 'isFixed');
  has(context.limits, 'verticalVelocity', 'envelope');
  has(context.limits.envelope!, 'acceleration', 'gravity', 'thrust', 'fall', 'lean', 'diveDrag');
  has(context.swarm!, 'id', 'epoch', 'delay', 'loss', 'range', 'peers');
  has(context.swarm!.peers[0], 'id', 'position', 'radius');
  return {
    replan({ time, state: { position }, movers = [], inbox = [] }) {
      for (const each of movers) has(each, 'id', 'shape', 'offset', 'uncertainty');
      if (movers.length > 0) heard.add('mover');
      for (const { from, lot, way } of inbox) heard.add(`${from} ${lot} ${way?.insists}`);
      const pieces = restingAt(...position);
      const path: TimedPath = { begins: time, pieces };
      const broadcast: Broadcast = {
        from: context.swarm!.id,
        sent: time,
        radius: context.radius,
        claim: { ...path, brakes: time },
        proposal: { ...path, made: time },
        lot: 0.5,
        intent: path,
        way: { rank: 1, route: [position], arrives: false, escape: [position], insists: true },
        hasLeft: false,
      };
      return { pieces, status: 'holding', waiting: 'giving-way', broadcast };
    },
  };
};
const flight = await createFlight(
  {
    version: 1,
    bounds: HOP.bounds,
    swarm: { count: 2, radius: 2 },
    limits: { verticalVelocity: 2 },
    vehicle: { model: 'quadrotor' },
    sensor: { type: 'realsense-d435', range: 3 },
    estimator: { positionNoise: 0.001 },
    movers: 'future',
    obstacles: [{ ...mover.shape, motion: { waves: [{ amplitude: [0, 0.1, 0], period: 4 }] } }],
  },
  { planner },
);
for (let tick = 0; tick < 15; tick++) flight.step();
assert.deepEqual([...heard].sort(), ['0 0.5 true', '1 0.5 true', 'mover']);
assert.equal(flight.snapshot.waiting, 'giving-way');
flight.dispose();
