import { plan, type Budget, type PlanResult } from '../planner/plan.js';
import { prepareLevel, type PreparedLevel } from '../sim/plan-level.js';
import { InputError } from '../world/input-error.js';
import type { Level, PlannerChoice } from '../world/level.js';
import { quoted } from '../world/text.js';
import { writeLevel } from '../world/input/write-level.js';
import { digestOf } from '../stress/campaign/resolve-campaign.js';
import type { Experiment, Method } from './experiments.js';
import type { Trial } from './trials.js';

/** All trials share one world, as in the paper. A generator without a seed of its own gets this one. */
const WORLD_SEED = 1;
/** The longest untimed run of each method that lets the engine compile it, ms. */
const WARM_UP_MS = 200;

/** An experiment with its level's field built, ready for trials. */
export interface Stage {
  experiment: Experiment;
  /** Expanded. */
  level: Level;
  setup: string;
  warmUp(): void;
  run(method: Method, seed: number): Trial;
}

/** One query with the `paper` preset, unless the choice names another. The level's other settings, such as ρ, hold. */
export const planWith = (
  { level, context }: PreparedLevel,
  choice: PlannerChoice,
  seed: number,
  budget: Budget,
): PlanResult =>
  plan(
    { ...context, seed, choice: { ...context.choice, preset: 'paper', ...choice } },
    level.start,
    level.goals,
    budget,
  );

export function prepareStage(experiment: Experiment, source: Level): Stage {
  const prepared = prepareLevel(source, WORLD_SEED);
  const { level, blocked } = prepared;
  if (blocked) throw new InputError(`level ${quoted(level.name)}: ${blocked}: there is nothing to plan`);
  const { name, budgetMs, methods } = experiment;
  const setup = digestOf(`${budgetMs} ${writeLevel(level)}`);
  return {
    experiment,
    level,
    setup,
    warmUp() {
      for (const { choice } of methods) planWith(prepared, choice, 0, { ms: Math.min(WARM_UP_MS, budgetMs) });
    },
    run(method, seed) {
      const result = planWith(prepared, method.choice, seed, { ms: budgetMs });
      const cost = result.status === 'solved' ? result.cost : null;
      return { version: 1, experiment: name, setup, method: method.name, seed, budgetMs, ...result, cost };
    },
  };
}
