import { Option, type Command } from 'commander';
import { DEFORMATIONS, PRESETS, SEARCHES, VARIANTS, type Level, type PlannerChoice } from '../world/level.js';

export type PlannerFlags = Pick<PlannerChoice, 'preset' | 'search' | 'deform' | 'variant'>;

export function addPlannerOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--preset <name>', '`paper` is the published algorithm; the default is `fast`').choices(PRESETS),
    )
    .addOption(new Option('--search <name>', 'the search; the default is `krrt-sharp`').choices(SEARCHES))
    .addOption(new Option('--deform <kind>', 'the deformation; the default is `spatio-temporal`').choices(DEFORMATIONS))
    .addOption(new Option('--variant <name>', 'what one deformation moves; the default is `branch`').choices(VARIANTS));
}

/** The flags win over the level's own `planner`, and over each drone's. */
export function withPlannerFlags(level: Level, { preset, search, deform, variant }: PlannerFlags): Level {
  const given = Object.entries({ preset, search, deform, variant }).filter(([, value]) => value !== undefined);
  const flagged = (own: PlannerChoice): PlannerChoice => ({ ...own, ...Object.fromEntries(given) });
  const drones = level.drones?.map((drone) => (drone.planner ? { ...drone, planner: flagged(drone.planner) } : drone));
  return { ...level, planner: flagged(level.planner), ...(drones && { drones }) };
}
