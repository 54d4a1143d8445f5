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
import type { Problem } from '../objective/problem.js';
import { positionOf, speedOf, velocityOf, type NodeState } from '../trajectory/edge.js';
import { LANE_SEARCH } from './tuning.js';

const { maxLanes, maxDrift, maxBend } = LANE_SEARCH;
const DRIFTS = 2 * maxDrift + 1;

/** For each station, lane and drift: the least cost to get there, and the drift before it. */
const scratchCosts = new Float32Array((LANE_SEARCH.maxStations + 1) * maxLanes * DRIFTS);
const scratchDrifts = new Int8Array(scratchCosts.length);
/** For each probe of one stretch and each lane: the cost of being there, or NaN before it is looked at. */
const scratchProbes = new Float32Array(LANE_SEARCH.maxProbes * maxLanes);

/** Lanes side by side along the line between two states, cut into equal stretches by stations. */
class Ribbon {
  private readonly begin: Vec3;
  private readonly along: Vec3;
  /** From one lane to the next, and its length, m. */
  private readonly side: Vec3;
  private readonly width: number;
  private readonly middle: number;
  private readonly lanes: number;
  /** Of changing the drift by one lane. */
  private readonly bendCost: number;
  private readonly probed: Vec3;

  /** `stretch` is the length from one station to the next, m. */
  constructor(
    private readonly problem: Problem,
    private readonly from: NodeState,
    private readonly to: NodeState,
    private readonly stations: number,
    private readonly stretch: number,
    private readonly probes: number,
  ) {
    const { random, limits } = problem;
    const [begin, end] = [(this.begin = positionOf(from)), positionOf(to)];
    const along = (this.along = normalize(sub(end, begin)));
    const level = leftOf(along);
    const roll = random.index(3) === 0 ? random.normal() * 0.5 : 0;
    const across = normalize(addScaled(level, cross(along, level), roll));
    this.side = scale(across, LANE_SEARCH.laneWidth * random.between(0.85, 1.15));
    this.width = Math.sqrt(dot(this.side, this.side));
    this.middle = clamp(Math.round(distance(begin, end) / 7 / this.width), 5, (maxLanes - 1) / 2) | 0;
    this.lanes = 2 * this.middle + 1;
    const speed = Math.min(limits.velocity, Math.sqrt(4 * limits.acceleration));
    const sway = (this.width * speed * speed) / (stretch * stretch);
    this.bendCost =
      ((LANE_SEARCH.weaveFrequencySquared / 2) * sway * sway * stretch * random.between(0.5, 1.5)) / speed;
    this.probed = [...begin];
  }

  /** Fills in a station's costs from those of the one before. */
  relax(station: number): void {
    const { middle, lanes } = this;
    const reach = Math.min(middle, maxDrift * Math.min(station, this.stations - station));
    scratchProbes.fill(NaN);
    scratchCosts.fill(Infinity, station * lanes * DRIFTS, (station + 1) * lanes * DRIFTS);
    this.problem.meter.add((2 * reach + 1) * DRIFTS * WORK.penaltySample);
    for (let drift = -maxDrift; drift <= maxDrift; drift++)
      this.relaxDrift(station, drift, Math.max(middle - reach, drift), Math.min(middle + reach, lanes - 1 + drift));
  }

  /** Once every station is relaxed. */
  bestWay(): Vec3[] | undefined {
    const { stations, lanes, middle } = this;
    const end = (stations * lanes + middle) * DRIFTS;
    const arrivals = scratchCosts.subarray(end, end + DRIFTS);
    const least = Math.min(...arrivals);
    if (least === Infinity) return undefined;
    const points: Vec3[] = [];
    for (let station = stations, lane = middle, drift = arrivals.indexOf(least) - maxDrift; station >= 0; station--) {
      points.push(this.pointAt(station, lane, [...this.begin]));
      [lane, drift] = [lane - drift, scratchDrifts[(station * lanes + lane) * DRIFTS + maxDrift + drift]];
    }
    return points.reverse();
  }

  private relaxDrift(station: number, drift: number, firstLane: number, lastLane: number): void {
    const { problem, lanes, probes, stretch, width, bendCost } = this;
    const travel =
      (problem.rho / problem.limits.velocity) * Math.sqrt(stretch * stretch + drift * drift * width * width);
    const arrival = station === this.stations ? this.turnCost(this.to, drift) : 0;
    for (let lane = firstLane; lane <= lastLane; lane++) {
      const at = (station * lanes + lane) * DRIFTS + maxDrift + drift;
      let cost = station === 1 && lane - drift === this.middle ? this.turnCost(this.from, drift) : Infinity;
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
        if (Number.isNaN(scratchProbes[cell])) scratchProbes[cell] = this.probeCost(station, probe, crossed);
        cost += scratchProbes[cell];
      }
      scratchCosts[at] = cost + travel + arrival;
    }
  }

  /** A slow state can leave or arrive in any direction. */
  private turnCost(state: NodeState, drift: number): number {
    const { side, along, width } = this;
    const velocity = velocityOf(state);
    const own = (dot(velocity, side) / width / Math.max(dot(velocity, along), 1e-3)) * (this.stretch / width);
    const turn = ((clamp(own, -2 * maxDrift, 2 * maxDrift) - drift) * speedOf(state)) / this.problem.limits.velocity;
    return 2 * this.bendCost * turn * turn;
  }

  private probeCost(station: number, probe: number, lane: number): number {
    const { rho, objective, space, meter } = this.problem;
    const point = this.pointAt(station - 1 + (probe + 1) / this.probes, lane, this.probed);
    const depth = boxContains(space.bounds, point) ? -space.room(point[0], point[1], point[2]) : Infinity;
    meter.add(3 * WORK.fieldQuery);
    if (depth > LANE_SEARCH.graze) return Infinity;
    return LANE_SEARCH.grazeCost * rho * Math.max(0, depth) + (objective.perMetre(point) * this.stretch) / this.probes;
  }

  private pointAt(station: number, lane: number, point: Vec3): Vec3 {
    const { begin, along, side, stretch, middle } = this;
    for (let i = 0; i < 3; i++) point[i] = begin[i] + along[i] * station * stretch + side[i] * (lane - middle);
    return point;
  }
}

/**
 * The straightest way between two states through a randomly laid ribbon of lanes, by dynamic programming. Unlike the
 * guide it pays for bends, so it tells which side of each obstacle a fast flight should take.
 */
export function searchLanes(problem: Problem, from: NodeState, to: NodeState): Vec3[] | undefined {
  const length = distance(positionOf(from), positionOf(to));
  const stations = clamp(Math.round(length / problem.random.between(1.7, 2.6)), 3, LANE_SEARCH.maxStations);
  const stretch = length / stations;
  const probes = Math.ceil(stretch / LANE_SEARCH.probeSpacing);
  if (length < 2 || probes > LANE_SEARCH.maxProbes) return undefined;
  const ribbon = new Ribbon(problem, from, to, stations | 0, stretch, probes | 0);
  for (let station = 1; station <= stations; station++) {
    if (problem.meter.isSpent()) return undefined;
    ribbon.relax(station);
  }
  return ribbon.bestWay();
}
