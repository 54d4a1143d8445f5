import type { ReplannerFactory } from '../../planner/types.js';
import { createSe3Controller } from '../../vehicle/se3-controller.js';
import type { ControllerFactory } from '../../vehicle/vehicle.js';
import type { Level } from '../../world/level.js';
import type { AgentOptions } from '../agent.js';
import { TICK_RATE } from '../types.js';
import type { Command, CommandLog } from './commands.js';
import { Pilot } from './pilot.js';

/** Options for a flight whose one drone follows a log of commands. The log may grow as it flies. */
export function commandedBy(log: CommandLog, { vehicle }: Level): AgentOptions {
  let index = 0;
  const present = (): Command => log[index].command;

  const planner: ReplannerFactory = (context) => {
    const pilot = new Pilot(context);
    return {
      replan(request) {
        while (log[index + 1]?.tick <= Math.round(request.time * TICK_RATE)) index++;
        return pilot.follow(present(), request);
      },
    };
  };

  const controller: ControllerFactory = (context) => {
    const ours = createSe3Controller(context);
    return {
      control(request) {
        const command = present();
        return command.type === 'rotors' ? command.speeds : ours.control(request);
      },
    };
  };

  return { planner, controller: vehicle.model === 'quadrotor' ? controller : undefined, lazyField: true };
}
