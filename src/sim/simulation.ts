import type { Agent } from './agent.js';
import type { Referee } from './referee.js';
import type { Airspace } from './swarm/airspace.js';
import type { SwarmReferee } from './swarm/swarm-referee.js';
import { TICK_RATE, TRACE_RATE } from './types.js';
import type { World } from './world.js';

/** A world and the agents that fly in it, on one clock. */
export class Simulation {
  /** The ticks flown so far. */
  tick: number;
  /** Set where the agents are the drones of one level, which end together. */
  swarm: SwarmReferee | undefined;
  /** Those still flying, in the order in which they joined. */
  private readonly referees = new Map<Agent, Referee>();

  /** Without an `airspace` the agents know nothing of each other, and pass through each other. */
  constructor(
    readonly world: World,
    readonly airspace?: Airspace,
  ) {
    this.tick = Math.round(world.time * TICK_RATE);
  }

  /** The agent flies from the next tick until it has an outcome or leaves. Joining again changes nothing. */
  join(agent: Agent, referee: Referee): void {
    if (!referee.snapshot.outcome) this.referees.set(agent, referee);
  }

  /** Takes the agent out of the world. One whose flight has ended stays in the way of others until then. */
  leave(agent: Agent): void {
    this.referees.delete(agent);
    this.airspace?.leave(agent, this.tick);
  }

  /** One tick. Every agent finishes a phase before any begins the next, so that all meet the same world. */
  step(): void {
    const { airspace, swarm } = this;
    const flying = [...this.referees];
    const rows = TRACE_RATE / TICK_RATE;
    this.world.settle();
    for (const [agent, referee] of flying) {
      const inputs = agent.act();
      referee.recorder?.addInputs(inputs);
      referee.beginTick();
    }
    airspace?.beginTick();
    for (const [agent] of flying) agent.sense();
    for (const [agent] of flying) agent.estimate();
    for (const [agent] of flying) agent.updateField();
    airspace?.deliver(this.tick);
    for (const [agent] of flying) agent.replan(airspace?.inboxOf(agent));
    airspace?.exchange(this.tick, (agent) => this.referees.has(agent));
    for (let row = 0; row < rows && !swarm?.hasCrash; row++) {
      this.world.time = (this.tick * rows + row + 1) / TRACE_RATE;
      for (const [agent, referee] of flying) if (!referee.crash) agent.fly(row);
      for (const [, referee] of flying) if (!referee.crash) referee.checkRow();
      airspace?.checkRow();
    }
    for (const [agent, referee] of flying) agent.finishTick(referee.crash !== undefined);
    if (swarm) swarm.publish();
    else for (const [, referee] of flying) referee.publish();
    for (const [agent, referee] of flying) if (referee.snapshot.outcome) this.referees.delete(agent);
    this.tick++;
  }
}
