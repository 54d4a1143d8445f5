import type { Agent } from './agent.js';
import type { Referee } from './referee.js';
import { TICK_RATE, TRACE_RATE } from './types.js';
import type { World } from './world.js';

/** A world and the agents that fly in it, on one clock. */
export class Simulation {
  /** The ticks flown so far. */
  tick: number;
  /** Those still flying, in the order in which they joined. */
  private readonly referees = new Map<Agent, Referee>();

  constructor(readonly world: World) {
    this.tick = Math.round(world.time * TICK_RATE);
  }

  /** The agent flies from the next tick until it has an outcome or leaves. Joining again changes nothing. */
  join(agent: Agent, referee: Referee): void {
    if (!referee.snapshot.outcome) this.referees.set(agent, referee);
  }

  leave(agent: Agent): void {
    this.referees.delete(agent);
  }

  /** One tick. Every agent finishes a phase before any begins the next, so that all meet the same world. */
  step(): void {
    const flying = [...this.referees];
    const rows = TRACE_RATE / TICK_RATE;
    this.world.settle();
    for (const [agent, { recorder }] of flying) {
      const inputs = agent.act();
      recorder?.addInputs(inputs);
    }
    for (const [agent] of flying) agent.sense();
    for (const [agent] of flying) agent.updateField();
    for (const [agent] of flying) agent.replan();
    for (let row = 0; row < rows; row++) {
      this.world.time = (this.tick * rows + row + 1) / TRACE_RATE;
      for (const [agent, referee] of flying) if (!referee.crash) agent.fly(row);
      for (const [, referee] of flying) if (!referee.crash) referee.checkRow();
    }
    for (const [agent, referee] of flying) agent.finishTick(referee.crash !== undefined);
    for (const [agent, referee] of flying) {
      referee.closeTick();
      if (referee.snapshot.outcome) this.leave(agent);
    }
    this.tick++;
  }
}
