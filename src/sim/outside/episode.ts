import type { VehicleState } from '../../vehicle/vehicle.js';
import { InputError } from '../../world/input-error.js';
import type { Level } from '../../world/level.js';
import { isSwarm } from '../../world/swarm.js';
import { createFlight, type Flight } from '../flight.js';
import { latencyTicks } from '../onboard/delay-line.js';
import type { HavokLoader } from '../physics/havok.js';
import type { FlightRecord } from '../record/record-schema.js';
import { TICK_RATE } from '../types.js';
import { Camera, type ImageSettings, type Pose } from './camera.js';
import { commandedBy } from './commanded.js';
import type { Command, CommandLog } from './commands.js';
import { bytesOf, type Frame } from './frames.js';

export interface EpisodeOptions {
  havok: HavokLoader;
  seed: number;
  image?: ImageSettings;
}

/** A flight that an outside program commands tick by tick. */
export class Episode {
  /** The true pose and the estimated state at each of the last ticks, back to the one that latency lets through. */
  private readonly measurements: { pose: Pose; state: VehicleState }[] = [];

  private constructor(
    readonly flight: Flight,
    private readonly log: CommandLog,
    private readonly camera: Camera | undefined,
  ) {
    this.measure();
  }

  static async begin(level: Level, { havok, seed, image }: EpisodeOptions): Promise<Episode> {
    if (isSwarm(level)) throw new InputError(`${level.name}: an episode has one drone, and this level is a swarm`);
    const log: CommandLog = [];
    const flight = await createFlight(level, { havok, seed, ...commandedBy(log, level) });
    return new Episode(flight, log, image && new Camera(image));
  }

  /** Holds a command for some ticks, or until the flight ends. */
  step(command: Command, ticks: number): void {
    const { flight, log } = this;
    if (command.type === 'rotors' && flight.level.vehicle.model !== 'quadrotor')
      throw new InputError('rotors: the chain integrator has none; set vehicle.model=quadrotor');
    if (flight.outcome) return;
    log.push({ tick: flight.snapshot.tick, command });
    for (let tick = 0; tick < ticks && !flight.outcome; tick++) {
      flight.step();
      this.measure();
    }
  }

  /** The `state` message: what the drone knows of itself, how the flight truly stands, and the image. */
  observe(): Frame {
    const { flight, camera } = this;
    const { tick, vehicle, goals, mode, clearance, hash, outcome } = flight.snapshot;
    const [{ pose, state }] = this.measurements;
    const isImperfect = flight.level.estimator !== undefined || latencyTicks(flight.level) > 0;
    const message = {
      type: 'state',
      time: vehicle.time,
      ...state,
      goals,
      tick,
      mode,
      truth: isImperfect ? { position: vehicle.position, velocity: vehicle.velocity } : undefined,
      clearance,
      hash,
      result: outcome && flight.result(),
    };
    return { message, payload: camera && bytesOf(camera.take(flight.simulation.world, pose)) };
  }

  /** It replays without the program. */
  record(): FlightRecord {
    return { ...this.flight.record(), commands: this.log };
  }

  private measure(): void {
    const { flight, measurements } = this;
    const { tick, vehicle, gaze } = flight.snapshot;
    const { aircraft, estimator } = flight.agents[0];
    const truth = aircraft.vehicle.state;
    const state = estimator && tick > 0 ? estimator.of(truth, 1 / TICK_RATE) : truth;
    measurements.push({ pose: { ...vehicle, gaze }, state });
    if (measurements.length > latencyTicks(flight.level) + 1) measurements.shift();
  }
}
