import {
  addScaled,
  boxContains,
  clamp,
  cross,
  distance,
  dot,
  leftOf,
  normalize,
  scale,
  sub,
  type Vec3,
} from '../../math/vec3.js';
import { WORK } from '../meter.js';
import type { Problem } from '../space/problem.js';
import { positionOf, speedOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import { LANE_SEARCH } from './tuning.js';

const { maxLanes, maxDrift, maxBend } = LANE_SEARCH;
const DRIFTS = 2 * maxDrift + 1;

/** For each station, lane and drift: the least cost to get there, and the drift before it. */
const scratchCosts = new Float32Array((LANE_SEARCH.maxStations + 1) * maxLanes * DRIFTS);
const scratchDrifts = new Int8Array(scratchCosts.length);
/** For each probe of one stretch and each lane: the cost of being there, or NaN before it is looked at. */
const scratchProbes = new Float32Array(LANE_SEARCH.maxProbes * maxLanes);

/**
 * The straightest way between two states through a randomly laid ribbon of lanes, by dynamic programming. Unlike the
 * guide it pays for bends, so it tells which side of each obstacle a fast flight should take.
 */
export function searchLanes(problem: Problem, from: NodeState, to: NodeState): Vec3[] | undefined {
  const { random, limits, rho, risk, space, meter } = problem;
  const [begin, end] = [positionOf(from), positionOf(to)];
  const length = distance(begin, end);
  const stations = clamp(Math.round(length / random.between(1.7, 2.6)), 3, LANE_SEARCH.maxStations);
  const stretch = length / stations;
  const probes = Math.ceil(stretch / LANE_SEARCH.probeSpacing);
  if (length < 2 || probes > LANE_SEARCH.maxProbes) return undefined;
  const along = normalize(sub(end, begin));
  const level = leftOf(along);
  const roll = random.index(3) === 0 ? random.normal() * 0.5 : 0;
  const side = scale(
    normalize(addScaled(level, cross(along, level), roll)),
    LANE_SEARCH.laneWidth * random.between(0.85, 1.15),
  );
  const width = Math.sqrt(dot(side, side));
  const middle = clamp(Math.round(length / 7 / width), 5, (maxLanes - 1) / 2);
  const lanes = 2 * middle + 1;

  const speed = Math.min(limits.velocity, Math.sqrt(4 * limits.acceleration));
  const sway = (width * speed * speed) / (stretch * stretch);
  const bendCost = ((LANE_SEARCH.weaveFrequencySquared / 2) * sway * sway * stretch * random.between(0.5, 1.5)) / speed;
  const driftOf = (state: NodeState): number => {
    const velocity = velocityOf(state);
    return (dot(velocity, side) / width / Math.max(dot(velocity, along), 1e-3)) * (stretch / width);
  };
  /** A slow state can leave or arrive in any direction. */
  const turnCost = (state: NodeState, drift: number): number => {
    const turn = ((clamp(driftOf(state), -2 * maxDrift, 2 * maxDrift) - drift) * speedOf(state)) / limits.velocity;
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
    if (depth > LANE_SEARCH.graze) return Infinity;
    return LANE_SEARCH.grazeCost * rho * Math.max(0, depth) + (risk.at(point, 'visibility') * stretch) / probes;
  };

  for (let station = 1; station <= stations; station++) {
    if (meter.isSpent()) return undefined;
    scratchProbes.fill(NaN);
    const reach = Math.min(middle, maxDrift * Math.min(station, stations - station));
    scratchCosts.fill(Infinity, station * lanes * DRIFTS, (station + 1) * lanes * DRIFTS);
    meter.add((2 * reach + 1) * DRIFTS * WORK.penaltySample);
    for (let drift = -maxDrift; drift <= maxDrift; drift++) {
      const travel = (rho / limits.velocity) * Math.sqrt(stretch * stretch + drift * drift * width * width);
      for (let lane = Math.max(middle - reach, drift); lane <= Math.min(middle + reach, lanes - 1 + drift); lane++) {
        const at = (station * lanes + lane) * DRIFTS + maxDrift + drift;
        let cost = station === 1 && lane - drift === middle ? turnCost(from, drift) : Infinity;
        if (station > 1) {
          const before = ((station - 1) * lanes + lane - drift) * DRIFTS + maxDrift;
          for (let last = Math.max(-maxDrift, drift - maxBend); last <= Math.min(maxDrift, drift + maxBend); last++) {
            const through = scratchCosts[before + last] + bendCost * (drift - last) * (drift - last);
            if (through >= cost) continue;
            cost = through;
            scratchDrifts[at] = last;
          }
        }
        for (let probe = probes - 1; probe >= 0 && cost < Infinity; probe--) {
          const crossed = (lane - drift + (drift * (probe + 1)) / probes + 0.5) | 0;
          const cell = probe * maxLanes + crossed;
          if (Number.isNaN(scratchProbes[cell])) scratchProbes[cell] = probeCost(station, probe, crossed);
          cost += scratchProbes[cell];
        }
        scratchCosts[at] = cost + travel + (station === stations ? turnCost(to, drift) : 0);
      }
    }
  }

  const arrivals = scratchCosts.subarray(
    (stations * lanes + middle) * DRIFTS,
    (stations * lanes + middle + 1) * DRIFTS,
  );
  const least = Math.min(...arrivals);
  if (least === Infinity) return undefined;
  const points: Vec3[] = [];
  for (let station = stations, lane = middle, drift = arrivals.indexOf(least) - maxDrift; station >= 0; station--) {
    points.push(pointAt(station, lane, [...begin]));
    [lane, drift] = [lane - drift, scratchDrifts[(station * lanes + lane) * DRIFTS + maxDrift + drift]];
  }
  return points.reverse();
}
