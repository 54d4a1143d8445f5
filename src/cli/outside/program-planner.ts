import * as z from 'zod';
import type { PlannerContext, ReplanRequest } from '../../planner/types.js';
import type { Agent } from '../../sim/agent.js';
import { createFlight, type Flight, type FlightOptions } from '../../sim/flight.js';
import type { Commander } from '../../sim/control/pilot.js';
import { CommandTranslator } from '../../sim/outside/command-translator.js';
import { COMMAND_TYPES, commandSchema, type Command } from '../../sim/outside/commands.js';
import { PROTOCOL } from '../../sim/outside/frames.js';
import { HELLO } from '../../sim/outside/lockstep.js';
import { answerQuery, QUERY_TYPES, setupOf } from '../../sim/outside/queries.js';
import { InputError } from '../../world/input-error.js';
import { parseWith } from '../../world/input/schema-message.js';
import type { Level } from '../../world/level.js';
import { droneLevels } from '../../world/swarm.js';
import { Program } from './program.js';

const helloSchema = z.object({ type: z.literal('hello'), protocol: z.literal(PROTOCOL) });
/** Rotor speeds are a controller's to give. */
const envelopeSchema = z.object({
  type: z.enum([...COMMAND_TYPES.filter((type) => type !== 'rotors'), ...QUERY_TYPES]),
});

/** The simulator's side of the protocol, for a program that is one drone's planner. */
class ProgramPlanner {
  private readonly program: Program;

  constructor(
    private readonly name: string,
    readonly agent: Agent,
    hangAfter: number,
  ) {
    this.program = new Program(name, hangAfter);
  }

  greet(level: Level): void {
    this.turn('before the first tick', () => {
      this.program.send({ message: { ...HELLO, setup: setupOf(this.agent, level) } });
      parseWith(helloSchema, this.program.receive().message, 'hello');
    });
  }

  ask({ time, state, goals, inbox }: ReplanRequest): Command {
    const { program, agent } = this;
    return this.turn(`at t = ${time.toFixed(2)} s`, () => {
      program.send({ message: { type: 'state', time, ...agent.aircraft.vehicle.state, ...state, goals, inbox } });
      for (;;) {
        const frame = program.receive();
        const { type } = parseWith(envelopeSchema, frame.message, '');
        if (!QUERY_TYPES.includes(type)) return parseWith(commandSchema, frame.message, type);
        program.send(answerQuery(frame, agent));
      }
    });
  }

  /** The program is told the result of a flight that came to its end. */
  end(flight: Flight): void {
    this.program.end(flight.outcome && { message: { type: 'end', result: flight.result() } });
  }

  /** Whatever goes wrong in a turn names the program and the moment. */
  private turn<T>(when: string, talk: () => T): T {
    this.program.beginTurn();
    try {
      return talk();
    } catch (error) {
      const drone = this.agent.plannerContext.swarm?.id;
      const whose = drone === undefined ? '' : `drone ${drone}: `;
      if (error instanceof InputError) error.message = `${this.name}: ${whose}${when}: ${error.message}`;
      throw error;
    }
  }
}

/** A flight that starts the named program for each of its drones. Disposing of it ends them. */
export async function createProgramFlight(
  level: Level,
  options: FlightOptions,
  name: string,
  hangAfter: number,
): Promise<Flight> {
  const planners: ProgramPlanner[] = [];
  // It is called again, with a new context, after a teleport. The program stays the same.
  const commander = (context: PlannerContext): Commander => {
    const translator = new CommandTranslator(context);
    const own = (): ProgramPlanner => planners.find(({ agent }) => agent.plannerContext === context)!;
    return { replan: (request) => translator.translate(own().ask(request), request) };
  };
  const flight = await createFlight(level, { ...options, commander });
  const disposeOfDrones = flight.dispose.bind(flight);
  flight.dispose = () => {
    for (const each of planners.splice(0)) each.end(flight);
    disposeOfDrones();
  };
  try {
    for (const agent of flight.agents) planners.push(new ProgramPlanner(name, agent, hangAfter));
    const levels = droneLevels(flight.level);
    planners.forEach((each, i) => each.greet(levels[i]));
  } catch (error) {
    flight.dispose();
    throw error;
  }
  return flight;
}
