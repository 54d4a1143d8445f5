// Over head height no walker can hit the drone. So before a dip it waits up there until nobody is near, and until its sensor
// can have seen all who might be. A camera has done so only if the drone came at the door from afar, more quickly than people
// walk: one that is too near goes back for a run-up. A lidar that hardly sees downwards has to watch from just over their heads.
import { setpointAt, type Piece, type State } from '../../math/trajectory.js';
import { addScaled, distance, dot, norm, normalize, sub, type Vec3 } from '../../math/vec3.js';
import type { Problem } from '../objective/problem.js';
import { descentOn, doorOn, isRoomy, placeBefore, type Dip } from '../space/dips.js';
import type { Forecast } from '../space/forecast.js';
import { stoppingDistance } from '../stopping.js';
import { DIP_APPROACH, RUN_UP, WATCH } from './tuning.js';

interface Visit {
  time: number;
  position: Vec3;
}

interface Wait {
  place: Vec3;
  dip: Dip;
  /** How long the drone must have been at the place, s. Absent: it need not get there. */
  stay?: number;
}

/** One that is under way: when it began, and when the drone got to its place, s. */
interface Hold extends Wait {
  since: number;
  arrivedAt: number;
}

/** One that crawls through a door is caught up with. */
const keepsPace = (plan: readonly Piece[], { point, time, axis }: Dip): boolean =>
  dot(sub(setpointAt(plan, time + RUN_UP.through.time).position, point), axis) >= RUN_UP.through.length;

/** Where movers may be hidden, says where the drone should wait before a dip, and where its camera should look. */
export class DipApproach {
  /** Absent: the drone may go on. */
  private hold: Hold | undefined = undefined;
  /** The one that the drone is about to pass, or is in. */
  private door: Dip | undefined = undefined;
  /** Where the drone has been lately, and the dips that it has held back from. The oldest come first. */
  private trail: Visit[] = [];
  private refusals: Visit[] = [];

  /** `hazards` holds the movers that are no drones. The `margin` is the vehicle's, m. */
  constructor(
    private readonly problem: Problem,
    private readonly hazards: Forecast,
    private readonly margin: number,
  ) {}

  get place(): Vec3 | undefined {
    return this.hold?.place;
  }

  /** The way on may bend, but whoever is in a door's way shows first through it. */
  sightFrom(position: Vec3): Vec3 | undefined {
    const { hold } = this;
    const door = hold && distance(position, hold.place) < RUN_UP.turning ? hold.dip : this.door;
    if (!door || this.problem.caution.seesAllRound) return undefined;
    const ahead = Math.max(0, DIP_APPROACH.sight + dot(sub(position, door.point), door.axis));
    return addScaled(door.point, door.axis, ahead);
  }

  cancel(): void {
    this.hold = this.door = undefined;
    this.problem.caution.waitsOverHeads = false;
  }

  /** Once a round while movers may be hidden, with what is left of the last round's plan. */
  update(state: State, plan: readonly Piece[]): void {
    const { caution } = this.problem;
    const { time } = caution;
    const { position } = state;
    this.trail = [...this.trail.filter((each) => each.time > time - RUN_UP.time), { time, position }];
    this.refusals = this.refusals.filter((each) => each.time > time - DIP_APPROACH.memory);
    if (this.hold) {
      if (this.isOver(this.hold, position)) this.cancel();
      return;
    }
    const wait = caution.keepsEyeLevel ? this.waitToDescend(position, plan) : this.waitForDoor(state, plan);
    if (!wait) return;
    const isSame = (each: Visit): boolean => distance(each.position, wait.dip.point) < DIP_APPROACH.size;
    if (this.refusals.filter(isSame).length >= DIP_APPROACH.tries) return;
    this.refusals.push({ time, position: wait.dip.point });
    [this.hold, this.door, caution.waitsOverHeads] = [{ ...wait, since: time, arrivedAt: Infinity }, undefined, true];
  }

  private waitToDescend(position: Vec3, plan: readonly Piece[]): Wait | undefined {
    const dip = descentOn(plan, DIP_APPROACH.foresight, this.problem.storey);
    const [lowest, highest] = WATCH.from;
    if (!dip || position[2] < dip.overHeads + lowest || position[2] > dip.overHeads + highest) return undefined;
    const place = dip.point.with(2, dip.overHeads - this.margin - WATCH.lower) as Vec3;
    return isRoomy(place, this.problem.space) ? { dip, place, stay: WATCH.time } : undefined;
  }

  private waitForDoor(state: State, plan: readonly Piece[]): Wait | undefined {
    const { storey, space } = this.problem;
    const { needsRunUp, door: last } = this;
    const dip = doorOn(plan, DIP_APPROACH.foresight, storey, space);
    this.door = dip ?? (last && distance(state.position, last.point) < DIP_APPROACH.depth ? last : undefined);
    const spare = dip ? this.roomToTurnBack(dip, state) : 0;
    if (!dip || spare <= 0) return undefined;
    // A rough plan may yet be deformed, so its pace is judged last.
    const isRun = this.hasRunUp(dip) && (spare > RUN_UP.lastChance || keepsPace(plan, dip));
    if ((isRun || !needsRunUp) && !this.isBusy(dip, dip.time)) return undefined;
    const place = placeBefore(dip, needsRunUp ? RUN_UP.lengths : DIP_APPROACH.standOff, space);
    return place && { dip, place, stay: needsRunUp ? 0 : undefined };
  }

  /** A drone that cannot outrun a walker gains nothing by one. */
  private get needsRunUp(): boolean {
    const { seesAllRound, cruise } = this.problem.caution;
    return !seesAllRound && cruise > RUN_UP.speed;
  }

  private isOver(hold: Hold, position: Vec3): boolean {
    const { caution, space } = this.problem;
    const { time } = caution;
    const { place, dip, stay, since } = hold;
    if (distance(position, place) < DIP_APPROACH.there) hold.arrivedAt = Math.min(hold.arrivedAt, time);
    if (time > since + DIP_APPROACH.patience + (stay ?? 0) || !isRoomy(place, space)) return true;
    const readyAt = stay === undefined ? since + DIP_APPROACH.leastHold : hold.arrivedAt + stay;
    const arrival = DIP_APPROACH.settingOff + distance(position, dip.point) / DIP_APPROACH.pace;
    return time >= readyAt && !this.isBusy(dip, arrival);
  }

  /** Whether anybody is expected near a dip at about a time from now, s. One who leaves may turn, but is not worth a run-up. */
  private isBusy({ faces }: Dip, time: number): boolean {
    const { before, after, berth, restart } = DIP_APPROACH;
    return this.hazards.leastRoomAt(faces, this.needsRunUp ? time - before : 0, time + after, restart) < berth;
  }

  private hasRunUp({ point, time, axis }: Dip): boolean {
    const begun = this.problem.caution.time + time - RUN_UP.time;
    const run = sub(point, this.trail.find((each) => each.time >= begun)!.position);
    return dot(run, axis) >= Math.max(RUN_UP.speed * RUN_UP.time, RUN_UP.straight * norm(run));
  }

  /** How much further the drone could go, and still have time to plan a stop before a dip, m. */
  private roomToTurnBack({ point }: Dip, { position, velocity }: State): number {
    const closing = Math.max(0, dot(velocity, normalize(sub(point, position))));
    const needed = stoppingDistance({ ...this.problem.limits, velocity: closing }) + DIP_APPROACH.reaction * closing;
    return distance(position, point) - needed;
  }
}
