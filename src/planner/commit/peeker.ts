import { VOXEL, type UnseenVoxel } from '../../field/distance-field.js';
import { isAtRest, setpointAt, totalDuration, type Piece } from '../../math/trajectory.js';
import { distance, type Vec3 } from '../../math/vec3.js';
import { sectorFacing, unseenAlong } from '../goals/gaze.js';
import type { Problem } from '../objective/problem.js';
import type { PlannerContext } from '../types.js';
import type { Round } from './commitment.js';
import { Peeks, type Peek } from './peek.js';
import type { Retreat } from './retreat.js';
import { PEEK } from './tuning.js';

/** Says when a drone that its fixed sensor holds up should peek, and for how long a peek is of use. */
export class Peeker {
  private readonly peeks: Peeks;
  private peek: Peek | undefined = undefined;
  /** Since when the drone has stood for lack of sight, on the swarm's clock, s. */
  private heldSince = Infinity;
  /** Below this height the last peek has taken the drone further down among walkers, m. */
  private floor = -Infinity;
  /** Where it last looked for a peek, and when it first did so there. */
  private stand: { place: Vec3; since: number } | undefined = undefined;

  constructor(
    private readonly problem: Problem,
    private readonly context: PlannerContext,
    retreat: Retreat,
  ) {
    this.peeks = new Peeks(problem, context, problem.view!, retreat);
  }

  /** Whether the last peek has yet to show what it was chosen for. */
  get isOfUse(): boolean {
    const { map } = this.context;
    return this.peek?.shows.some((voxel) => !map.isSeen(...voxel, VOXEL / 4)) ?? false;
  }

  /** Whether the peek must not be left here. From there a fixed sensor would take long to show a way back up. */
  hasSunkTo(position: Vec3): boolean {
    return position[2] < this.floor;
  }

  /** For a round in which none of the plan can be flown. */
  begin({ begins, state }: Round, plan: readonly Piece[], isAdmitted: (peek: Peek) => boolean): Peek | undefined {
    const stations = isAtRest(state) ? unseenAlong(plan, state.position, this.context, PEEK.foresight, Infinity) : [];
    const voxels: Vec3[] = [];
    for (const { voxels: unseen, along } of stations) {
      if (voxels.length === 0 && !this.isDue(begins, state.position, unseen, along)) return undefined;
      const byHeight = unseen.map(({ center }) => center).sort((a, b) => a[2] - b[2]);
      const count = Math.min(unseen.length, voxels.length === 0 ? PEEK.firstVoxels : 2);
      for (let i = 0; i < count; i++) voxels.push(byHeight[Math.round((i * (unseen.length - 1)) / (count - 1 || 1))]);
    }
    this.heldSince = Infinity;
    if (voxels.length === 0) return undefined;
    // Wind tilts the body too, so turning alone may not show what it was expected to.
    const found = this.peeks.toShow(state.position, voxels, this.isOfUse);
    return (this.peek = this.prudentOf(found, begins, state.position).slice(0, PEEK.checked).find(isAdmitted));
  }

  /** A peek faces away from where it goes. So among hidden movers it may be under head height only as long as no better is found. */
  private prudentOf(peeks: Peek[], now: number, from: Vec3): Peek[] {
    const { caution, storey } = this.problem;
    this.floor = -Infinity;
    if (!caution.mayMeetHidden || caution.keepsEyeLevel) return peeks;
    if (!this.stand || distance(this.stand.place, from) > VOXEL) this.stand = { place: from, since: now };
    const lowest = storey.overHeads([from]) - PEEK.low.slack;
    const allowed = Math.max(0, now - this.stand.since + (from[2] < lowest ? PEEK.low.fromBelow : -PEEK.low.fromAbove));
    this.floor = Math.min(from[2], lowest) - PEEK.low.slack;
    const weightAt = (z: number): number => (z < lowest ? 1 + PEEK.low.perMetre * Math.max(0, this.floor - z) : 0);
    return peeks.filter(({ pieces }) => {
      let low = 0;
      for (let time = totalDuration(pieces); time > 0; time -= PEEK.interval)
        low += PEEK.interval * weightAt(setpointAt(pieces, time).position[2]);
      return low <= allowed;
    });
  }

  /** Not while turning the nose may yet show the first unseen voxels, which lie so far along the plan (m). */
  private isDue(now: number, position: Vec3, unseen: readonly UnseenVoxel[], along: number): boolean {
    this.heldSince = along > PEEK.heldWithin ? Infinity : Math.min(this.heldSince, now);
    const mayTurn = unseen.some((voxel) => !voxel.isInView && sectorFacing(this.context, position, voxel));
    return now - this.heldSince >= (mayTurn ? PEEK.patience.turning : PEEK.patience.facing);
  }
}
