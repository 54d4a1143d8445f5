import type { PlannerContext } from '../../planner/types.js';
import { createSe3Controller } from '../../vehicle/se3-controller.js';
import type { ControllerFactory } from '../../vehicle/vehicle.js';
import type { Level } from '../../world/level.js';
import type { AgentOptions } from '../control/agent-options.js';
import type { Commander } from '../control/pilot.js';
import { TICK_RATE } from '../types.js';
import { CommandTranslator } from './command-translator.js';
import type { Command, CommandLog } from './commands.js';

/** Options for a flight whose one drone follows a log of commands. As it flies, the log may grow and lose its oldest. */
export function commandedBy(log: CommandLog, { vehicle }: Level): AgentOptions {
  let index = 0;
  let command: Command | undefined;
  /** The last tick in which the planner was asked. In any other, an order has the drone. */
  let asked = -1;

  const commander = (context: PlannerContext): Commander => {
    const translator = new CommandTranslator(context);
    return {
      replan(request) {
        asked = Math.round(request.time * TICK_RATE);
        while (index > 0 && !(log[index]?.tick <= asked)) index--;
        while (log[index + 1]?.tick <= asked) index++;
        command = log[index].command;
        return translator.translate(command, request);
      },
    };
  };

  const controller: ControllerFactory = (context) => {
    const ours = createSe3Controller(context);
    return {
      control(request) {
        const isCommanded = Math.floor(request.time * TICK_RATE + 1e-6) === asked;
        return isCommanded && command?.type === 'rotors' ? command.speeds : ours.control(request);
      },
    };
  };

  return { commander, controller: vehicle.model === 'quadrotor' ? controller : undefined, lazyField: true };
}
