// A beam search over motion primitives: steps of constant jerk from the root, of which each depth keeps the best few.
import {
  addScaled,
  clamp,
  cross,
  distance,
  dot,
  leftOf,
  norm,
  normalize,
  scale,
  sub,
  type Vec3,
} from '../../math/vec3.js';
import { boxAround } from '../../world/geometry.js';
import { limitVelocity, topSpeedAlong } from '../../world/speed-limit.js';
import type { Route } from '../guide/route.js';
import { meanAcceleration } from '../guide/time-allocation.js';
import { WORK } from '../meter.js';
import type { Problem } from '../objective/problem.js';
import {
  createEdge,
  edgeCost,
  positionOf,
  solveEdge,
  stateAt,
  velocityOf,
  type Edge,
  type NodeState,
} from '../trajectory/edge.js';
import { steerTowards } from '../trajectory/steer.js';
import { BEAM_SEARCH, type Beam } from './tuning.js';

/** A node whose arrival time is its depth in steps. */
interface BeamNode {
  state: NodeState;
  parent: BeamNode | undefined;
  edge: Edge | undefined;
  /** From the root, with the exposure to movers. */
  cost: number;
  /** An estimate of the rest. */
  costToGo: number;
  /** The nearest of the route's marks. */
  mark: number;
  /** The velocity that it would like, and how far it has to go (m). */
  wish: Vec3;
  left: number;
}

const { step: STEP, spacing: SPACING } = BEAM_SEARCH;

/** Typed arrays are slow to make, so every growth takes its nodes' from here. */
const scratchNodes: { edge: Edge; state: NodeState }[] = [];
const scratchCoast = createEdge();

export class BeamSearch {
  private made = 0;
  private readonly marks: Vec3[];
  /** For each mark, once asked: the one that a node there aims at. */
  private readonly aims: number[] = [];
  private readonly acceleration: number;

  /** The route is the way that the drone would go if nothing moved. */
  constructor(
    private readonly problem: Problem,
    private readonly route: Route,
    private readonly beam: Beam,
  ) {
    const reach = problem.limits.velocity * STEP * this.beam.depth + 2 * this.beam.lookAhead;
    const count = Math.ceil(Math.min(route.length, reach) / SPACING);
    this.marks = Array.from({ length: count + 1 }, (_, i) => route.pointAt(i * SPACING));
    this.acceleration = meanAcceleration(problem);
  }

  /** What a path that is not made of steps would be judged at. */
  estimate(root: NodeState, edges: readonly Edge[]): number {
    let node = this.nodeAt(root, undefined, undefined);
    let [index, time] = [0, 0];
    for (let depth = 0; depth < this.beam.depth; depth++) {
      for (time += STEP; index < edges.length - 1 && time > edges[index][0]; index++) time -= edges[index][0];
      const state = stateAt(edges[index], Math.min(time, edges[index][0]));
      node = this.nodeAt(state, node, solveEdge(createEdge(), node.state, state, STEP));
      node.cost += this.problem.objective.placeCostOf([node.edge!]);
    }
    return node.cost + node.costToGo + this.problem.forecast.exposure(edges);
  }

  /**
   * The edges of the best chain, without those after which it has all but arrived. They
   * hold until the next growth. There are none unless it is judged at less than `toBeat`.
   */
  grow(root: NodeState, toBeat: number): Edge[] {
    let layer = [this.nodeAt(root, undefined, undefined)];
    for (let depth = 0; depth < this.beam.depth; depth++) {
      const count = Math.max(this.beam.children, Math.floor(this.beam.fewestTried / layer.length));
      const next = this.select(
        layer.flatMap((node) => this.childrenOf(node, count)),
        depth * STEP,
      );
      if (next.length === 0) return [];
      layer = next;
    }
    const best = layer.find((node) => node.cost + node.costToGo < toBeat && this.seesRoute(node));
    const branch: BeamNode[] = [];
    for (let node = best; node?.parent; node = node.parent) branch.unshift(node);
    while (branch.length > 1 && branch[branch.length - 1].left < BEAM_SEARCH.arrived) branch.pop();
    return branch.map(({ edge }) => edge!);
  }

  /** The estimate of the rest is false for a node that has a wall or a floor between it and the route ahead. */
  private seesRoute({ state, mark }: BeamNode): boolean {
    return BEAM_SEARCH.sightings.some((ahead) =>
      this.problem.space.isSegmentFree(
        positionOf(state),
        this.route.pointAt(mark * SPACING + ahead),
        -BEAM_SEARCH.graze,
      ),
    );
  }

  /** On at full speed, as it goes now, straight on, slower, and at random paces to either side, above and below. */
  private childrenOf(parent: BeamNode, count: number): BeamNode[] {
    const { limits, random, meter, space } = this.problem;
    const { state, wish } = parent;
    const ahead = normalize(wish);
    const left = leftOf(ahead);
    const up = cross(ahead, left);
    const steady = addScaled([state[3], state[4], state[5]], [state[6], state[7], state[8]], STEP / 2);
    const swerve =
      Math.min(limits.velocity, limits.acceleration * STEP, limits.jerk * STEP * STEP) * BEAM_SEARCH.swerve;
    const headroom = Math.min(1, (space.bounds.max[2] - space.bounds.min[2]) / 4);
    const speed = dot(steady, ahead);
    // Small swerves are likelier than large ones: most gaps are near, and need aiming at.
    const share = (): number => random.between(-1, 1) * random.between(0.2, 1);
    const commands: Vec3[] = [wish, steady, scale(ahead, speed), scale(ahead, speed - swerve)];
    while (commands.length < count) {
      const pace =
        random.index(2) === 0 ? Math.min(norm(wish), speed + swerve) : speed + swerve * random.between(-1, 1);
      const aside = addScaled(scale(ahead, pace), left, swerve * share());
      commands.push(random.index(4) === 0 ? addScaled(aside, up, headroom * swerve * share()) : aside);
    }
    meter.add(count * WORK.timedNode);
    const [fall, rise] = [space.bounds.min, space.bounds.max].map(
      (bound) => (bound[2] - state[2] - state[5] * STEP) / BEAM_SEARCH.levelling,
    );
    return commands.map(([x, y, z]) => {
      const command: Vec3 = [x, y, clamp(z, fall, rise)];
      const own = (scratchNodes[this.made++] ??= { edge: createEdge(), state: new Float64Array(9) });
      steerTowards(state, limitVelocity(command, limits, BEAM_SEARCH.pace), STEP, limits, own.edge);
      return this.nodeAt(stateAt(own.edge, STEP, own.state), parent, own.edge);
    });
  }

  private nodeAt(state: NodeState, parent: BeamNode | undefined, edge: Edge | undefined): BeamNode {
    const { marks, acceleration } = this;
    const { limits, rho, caution } = this.problem;
    const position = positionOf(state);
    let mark = parent?.mark ?? 0;
    while (mark + 1 < marks.length && distance(marks[mark + 1], position) <= distance(marks[mark], position)) mark++;
    const aim = (this.aims[mark] ??= this.aimFrom(mark));
    const left = distance(position, marks[aim]) + Math.max(0, this.route.length - aim * SPACING);
    const way = sub(marks[aim], position);
    const top = Math.min(caution.cruise, topSpeedAlong(way, limits));
    const speed = Math.min(top, Math.sqrt(acceleration * left), left / STEP / 2);
    const wish = scale(normalize(way), speed);
    let lack = 0;
    for (let axis = 0; axis < 3; axis++) {
      const gap = wish[axis] - state[3 + axis] - (state[6 + axis] * STEP) / 2;
      lack += gap * gap;
    }
    // A change of velocity loses time against the cruise, and costs jerk.
    const length = Math.max(left, this.climbLength(position));
    const costToGo =
      (BEAM_SEARCH.haste * rho * (length + (BEAM_SEARCH.inertia * lack) / acceleration)) / caution.cruise;
    const effort = edge ? this.beam.effort * edgeCost(edge, 0) + rho * STEP * Math.min(1, left / 2) : 0;
    return { state, parent, edge, cost: (parent?.cost ?? 0) + effort, costToGo, mark, wish, left };
  }

  /** A look-ahead on, or less where the route folds back: a node would aim through a wall, and fly past the door. */
  private aimFrom(mark: number): number {
    const { marks } = this;
    const last = Math.min(marks.length - 1, mark + Math.round(this.beam.lookAhead / SPACING));
    const saving = (to: number): number => (to - mark) * SPACING - distance(marks[mark], marks[to]);
    let aim = mark;
    while (aim < last && saving(aim + 1) < this.beam.shortcut) aim++;
    return aim;
  }

  /** How far the drone would get at the speed limit while it climbs or descends to the route's end, m. */
  private climbLength(position: Vec3): number {
    const { velocity, verticalVelocity = Infinity } = this.problem.limits;
    return (Math.abs(this.route.end[2] - position[2]) * velocity) / verticalVelocity;
  }

  /** The best valid nodes, one for each cell of place and speed. A node is checked only if it could be among them. */
  private select(nodes: BeamNode[], begins: number): BeamNode[] {
    const { forecast, checker, objective, space, rho } = this.problem;
    const { cell, speedCell, coast, foresight } = BEAM_SEARCH;
    const { width, coastWeight } = this.beam;
    const estimate = ({ cost, costToGo }: BeamNode): number => cost + costToGo;
    const ends = nodes.flatMap(({ state, parent }) => [positionOf(state), positionOf(parent!.state)]);
    const segments = forecast.near(boxAround(ends), begins, begins + STEP, SPACING);
    const coasted = nodes.map(({ state }) => addScaled(positionOf(state), velocityOf(state), coast));
    const later = forecast.near(boxAround([...ends, ...coasted]), begins + STEP, begins + STEP + coast, SPACING);
    const kept: { node: BeamNode; key: number; rank: number }[] = [];
    for (const node of nodes.sort((a, b) => estimate(a) - estimate(b))) {
      const bar = kept.length < width ? Infinity : estimate(kept[width - 1].node);
      if (estimate(node) >= bar) break;
      let key = 0;
      for (let i = 0; i < 6; i++)
        key = (Math.imul(key, 1021) + Math.round(node.state[i] / (i < 3 ? cell : speedCell))) | 0;
      // In a crowd the nodes that have come furthest may all be in a trap, so only a few may be equally far.
      const rank = Math.round(node.left / BEAM_SEARCH.rank);
      const abreast = kept.filter((other) => other.rank === rank);
      let rival = kept.findIndex((other) => other.key === key);
      if (rival < 0 && abreast.length >= this.beam.abreast) rival = kept.indexOf(abreast[abreast.length - 1]);
      const toBeat = rival < 0 ? bar : Math.min(bar, estimate(kept[rival].node));
      if (estimate(node) >= toBeat) continue;
      node.cost += forecast.exposureAmong(segments, node.edge!, begins);
      if (estimate(node) >= toBeat) continue;
      // A node that is about to run into a mover is a poor bet, however far it has come.
      scratchCoast[0] = coast;
      for (let axis = 0; axis < 3; axis++) {
        scratchCoast[1 + 6 * axis] = node.state[axis];
        scratchCoast[2 + 6 * axis] = node.state[3 + axis] + (node.state[6 + axis] * STEP) / 3;
      }
      node.costToGo += foresight * forecast.exposureAmong(later, scratchCoast, begins + STEP);
      if (estimate(node) >= toBeat || !checker.isValid(node.edge!)) continue;
      if (coastWeight) node.costToGo += coastWeight * rho * Math.max(0, coast - space.firstContact(scratchCoast));
      // In a lane, nodes that are about to hit its side would push out those that go along it.
      scratchCoast[0] = BEAM_SEARCH.doom;
      if (!coastWeight && !checker.isClear(scratchCoast)) node.costToGo += BEAM_SEARCH.doomCost * rho;
      if (estimate(node) >= toBeat) continue;
      node.cost += objective.placeCostOf([node.edge!]);
      if (estimate(node) >= toBeat) continue;
      if (rival >= 0) kept.splice(rival, 1);
      kept.splice(kept.findLastIndex((other) => estimate(other.node) <= estimate(node)) + 1, 0, { node, key, rank });
    }
    return kept.slice(0, width).map(({ node }) => node);
  }
}
