import {
  addScaled,
  boxContains,
  clamp,
  cross,
  distance,
  dot,
  normalize,
  scale,
  sub,
  type Vec3,
} from '../../math/vec3.js';
import { positionOf, speedOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { riskAt } from '../space/risk.js';

/** Lanes run side by side along the line between two states, this far apart, m. */
const LANE_WIDTH = 0.2;
const MAX_LANES = 61;
const MAX_STATIONS = 32;
/** The most lanes crossed from one station to the next, and the most that this changes by at a station. */
const MAX_DRIFT = 9;
const MAX_BEND = 5;
const DRIFTS = 2 * MAX_DRIFT + 1;
/** Between two looks at the field along a lane, m. */
const PROBE_SPACING = 0.35;
const MAX_PROBES = 10;
/** The squared jerk of a weave, as a multiple of its squared acceleration, 1/s². */
const WEAVE_FREQUENCY_SQUARED = 4;
/** A probe may be this far inside the margin of an obstacle, since the lanes are coarse, m. */
const GRAZE = 0.07;
/** What that costs per metre, in units of ρ. */
const GRAZE_COST = 0.8;

/** For each station, lane and drift: the least cost to get there, and the drift before it. */
const costs = new Float32Array((MAX_STATIONS + 1) * MAX_LANES * DRIFTS);
const driftsBefore = new Int8Array(costs.length);
/** For each probe of one stretch and each lane: the cost of being there, or NaN before it is looked at. */
const probeCosts = new Float32Array(MAX_PROBES * MAX_LANES);

/**
 * The straightest way between two states through a randomly laid ribbon of lanes, by dynamic programming. Unlike the
 * guide it pays for bends, so it tells which side of each obstacle a fast flight should take.
 */
export function corridorRoute(problem: Problem, from: NodeState, to: NodeState): Vec3[] | undefined {
  const { random, limits, settings, space, meter } = problem;
  const [begin, end] = [positionOf(from), positionOf(to)];
  const length = distance(begin, end);
  const stations = clamp(Math.round(length / random.between(1.7, 2.6)), 3, MAX_STATIONS);
  const stretch = length / stations;
  const probes = Math.ceil(stretch / PROBE_SPACING);
  if (length < 2 || probes > MAX_PROBES) return undefined;
  const along = normalize(sub(end, begin));
  const level = normalize(cross(Math.abs(along[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0], along));
  const roll = random.index(3) === 0 ? random.normal() * 0.5 : 0;
  const side = scale(normalize(addScaled(level, cross(along, level), roll)), LANE_WIDTH * random.between(0.85, 1.15));
  const width = Math.sqrt(dot(side, side));
  const middle = clamp(Math.round(length / 7 / width), 5, (MAX_LANES - 1) / 2);
  const lanes = 2 * middle + 1;

  const speed = Math.min(limits.velocity, Math.sqrt(4 * limits.acceleration));
  const sway = (width * speed * speed) / (stretch * stretch);
  const bendCost = ((WEAVE_FREQUENCY_SQUARED / 2) * sway * sway * stretch * random.between(0.5, 1.5)) / speed;
  const driftOf = (state: NodeState): number => {
    const velocity = velocityOf(state);
    return (dot(velocity, side) / width / Math.max(dot(velocity, along), 1e-3)) * (stretch / width);
  };
  /** A slow state can leave or arrive in any direction. */
  const turnCost = (state: NodeState, drift: number): number => {
    const turn = ((clamp(driftOf(state), -2 * MAX_DRIFT, 2 * MAX_DRIFT) - drift) * speedOf(state)) / limits.velocity;
    return 2 * bendCost * turn * turn;
  };
  const pointAt = (station: number, lane: number, point: Vec3): Vec3 => {
    for (let i = 0; i < 3; i++) point[i] = begin[i] + along[i] * station * stretch + side[i] * (lane - middle);
    return point;
  };
  const probed: Vec3 = [...begin];
  const probeCost = (station: number, probe: number, lane: number): number => {
    const point = pointAt(station - 1 + (probe + 1) / probes, lane, probed);
    const depth = boxContains(space.bounds, point) ? -space.room(point[0], point[1], point[2]) : Infinity;
    meter.add(3 * WORK.fieldQuery);
    if (depth > GRAZE) return Infinity;
    return GRAZE_COST * settings.rho * Math.max(0, depth) + (riskAt(problem, point, 'sight') * stretch) / probes;
  };

  for (let station = 1; station <= stations; station++) {
    if (meter.isSpent()) return undefined;
    probeCosts.fill(NaN);
    const reach = Math.min(middle, MAX_DRIFT * Math.min(station, stations - station));
    costs.fill(Infinity, station * lanes * DRIFTS, (station + 1) * lanes * DRIFTS);
    meter.add((2 * reach + 1) * DRIFTS * WORK.penaltySample);
    for (let drift = -MAX_DRIFT; drift <= MAX_DRIFT; drift++) {
      const travel = (settings.rho / limits.velocity) * Math.sqrt(stretch * stretch + drift * drift * width * width);
      for (let lane = Math.max(middle - reach, drift); lane <= Math.min(middle + reach, lanes - 1 + drift); lane++) {
        const at = (station * lanes + lane) * DRIFTS + MAX_DRIFT + drift;
        let cost = station === 1 && lane - drift === middle ? turnCost(from, drift) : Infinity;
        if (station > 1) {
          const before = ((station - 1) * lanes + lane - drift) * DRIFTS + MAX_DRIFT;
          for (
            let last = Math.max(-MAX_DRIFT, drift - MAX_BEND);
            last <= Math.min(MAX_DRIFT, drift + MAX_BEND);
            last++
          ) {
            const through = costs[before + last] + bendCost * (drift - last) * (drift - last);
            if (through >= cost) continue;
            cost = through;
            driftsBefore[at] = last;
          }
        }
        for (let probe = probes - 1; probe >= 0 && cost < Infinity; probe--) {
          const crossed = (lane - drift + (drift * (probe + 1)) / probes + 0.5) | 0;
          const cell = probe * MAX_LANES + crossed;
          if (Number.isNaN(probeCosts[cell])) probeCosts[cell] = probeCost(station, probe, crossed);
          cost += probeCosts[cell];
        }
        costs[at] = cost + travel + (station === stations ? turnCost(to, drift) : 0);
      }
    }
  }

  const arrivals = costs.subarray((stations * lanes + middle) * DRIFTS, (stations * lanes + middle + 1) * DRIFTS);
  const least = Math.min(...arrivals);
  if (least === Infinity) return undefined;
  const points: Vec3[] = [];
  for (let station = stations, lane = middle, drift = arrivals.indexOf(least) - MAX_DRIFT; station >= 0; station--) {
    points.push(pointAt(station, lane, [...begin]));
    [lane, drift] = [lane - drift, driftsBefore[(station * lanes + lane) * DRIFTS + MAX_DRIFT + drift]];
  }
  return points.reverse();
}
