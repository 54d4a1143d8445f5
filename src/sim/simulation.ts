import type { Referee } from './judging/referee.js';
import type { Airspace } from './swarm/airspace.js';
import { TICK_RATE, TRACE_RATE } from './types.js';
import type { World } from './world.js';

/** A world and the flights in it, on one clock. */
export class Simulation {
  /** The ticks flown so far. */
  tick: number;
  /** Of the flights that are under way, in the order in which they joined. */
  private readonly referees = new Set<Referee>();

  /** Without an `airspace` the drones know nothing of each other, and pass through each other. */
  constructor(
    readonly world: World,
    readonly airspace?: Airspace,
  ) {
    this.tick = Math.round(world.time * TICK_RATE);
  }

  /** Its drones fly from the next tick until they have an outcome or leave. Joining again changes nothing. */
  join(referee: Referee): void {
    if (!referee.outcome) this.referees.add(referee);
  }

  /** Takes its drones out of the world. Those whose flight has ended stay in the way of others until then. */
  leave(referee: Referee): void {
    this.referees.delete(referee);
    for (const drone of referee.drones) this.airspace?.leave(drone, this.tick);
  }

  /** One tick. Every agent finishes a phase before any begins the next, so that all meet the same world. */
  step(): void {
    const { airspace, referees } = this;
    const flying = [...referees].flatMap(({ drones }) => drones);
    const rows = TRACE_RATE / TICK_RATE;
    this.world.settle();
    for (const drone of flying) drone.beginTick();
    airspace?.beginTick();
    for (const { agent } of flying) agent.sense();
    for (const { agent } of flying) agent.estimate();
    for (const { agent } of flying) agent.updateField();
    const inboxes = airspace?.deliver(this.tick);
    for (const drone of flying) drone.agent.replan(inboxes?.get(drone));
    airspace?.exchange(this.tick, new Set(flying));
    for (let row = 0; row < rows; row++) {
      this.world.time = (this.tick * rows + row + 1) / TRACE_RATE;
      const moving = [...referees].flatMap(({ hasCrash, drones }) => (hasCrash ? [] : drones));
      for (const { agent } of moving) agent.fly(row);
      for (const drone of moving) drone.checkRow();
      if (moving.length > 0) airspace?.checkRow();
    }
    for (const { agent, crash } of flying) agent.finishTick(crash !== undefined);
    for (const referee of referees) {
      referee.publish();
      if (referee.outcome) referees.delete(referee);
    }
    this.tick++;
  }
}
