import type { Expectation, Outcome } from '../../world/level.js';
import { StateHash } from '../record/state-hash.js';
import type { JointRuling, Referee } from '../referee.js';
import { Latencies } from '../tally.js';
import type { FlightResult } from '../types.js';
import { verdict } from '../verdict.js';

/** One drone that stands so ends the flight for all. */
const AT_ONCE: Outcome[] = ['start-blocked', 'collided', 'out-of-bounds', 'goal-blocked'];
/** Once none is on its way any more, the first of these that any drone has is the flight's. */
const AT_LAST: Outcome[] = ['no-path', 'timeout', 'reached'];

export function jointOutcome(standings: readonly (Outcome | undefined)[]): Outcome | undefined {
  const all = new Set(standings);
  return (all.has(undefined) ? AT_ONCE : [...AT_ONCE, ...AT_LAST]).find((outcome) => all.has(outcome));
}

/** The account of a level's drones as one flight, which ends for all at the same row of the trace. */
export class SwarmReferee {
  private readonly latencies = new Latencies();
  private standing: Outcome | undefined;
  /** With `keepFlying`: the result at the moment that the present standing began. */
  private standingResult: FlightResult | undefined;

  constructor(
    private readonly referees: readonly Referee[],
    private readonly expect: Expectation,
    private readonly keepFlying: boolean,
  ) {}

  get hasCrash(): boolean {
    return this.referees.some(({ crash }) => crash);
  }

  /** Judges the tick that all have just finished, or their start, and publishes their snapshots. */
  publish(): void {
    const { referees, standing: before } = this;
    const standing = (this.standing = jointOutcome(referees.map((referee) => referee.judgeInSwarm())));
    const ruling: JointRuling = {
      outcome: this.keepFlying && !this.hasCrash ? undefined : standing,
      hash: this.hash(),
    };
    for (const referee of referees) {
      const { tick, replanMs } = referee.publish(ruling);
      if (tick > 0) this.latencies.add(replanMs);
    }
    if (standing !== before) this.standingResult = standing && this.resultNow();
  }

  result(): FlightResult {
    return this.standingResult ?? this.resultNow();
  }

  private hash(): string {
    const [first, ...others] = this.referees.map(({ hash }) => hash);
    return (others.length === 0 ? first : StateHash.of([first, ...others])).toString();
  }

  private resultNow(): FlightResult {
    const drones = this.referees.map((referee) => referee.result());
    const least = (figure: (drone: FlightResult) => number): FlightResult =>
      drones.reduce((a, b) => (figure(b) < figure(a) ? b : a));
    const mean = (figure: (drone: FlightResult) => number): number =>
      drones.reduce((sum, drone) => sum + figure(drone), 0) / drones.length;
    const { vehicle, tick, hash } = this.referees[0].snapshot;
    const { minClearance, closestAt } = least((drone) => drone.minClearance);
    const { waited, waitedFor } = least((drone) => -drone.waited);
    const { minSeparation = Infinity, encounter } = least((drone) => drone.minSeparation ?? Infinity);
    const { estimateError } = least((drone) => -(drone.estimateError?.max ?? -1));
    const { goalError } = least((drone) => -(drone.goalError ?? -1));
    const { impactAt, impactOf } = drones.find((drone) => drone.impactAt) ?? {};
    const [outcome, length] = [this.standing ?? 'timeout', mean((drone) => drone.length)];
    const figures = { outcome, time: vehicle.time, length, minClearance, minSeparation, waited, waitedFor };
    return {
      ...figures,
      ticks: tick,
      replanMs: this.latencies.summary(),
      hash,
      closestAt,
      trackingError: {
        rms: Math.sqrt(mean(({ trackingError: { rms } }) => rms * rms)),
        max: least(({ trackingError }) => -trackingError.max).trackingError.max,
      },
      ...(estimateError && { estimateError }),
      ...(goalError !== undefined && { goalError }),
      ...(encounter && { encounter }),
      ...(impactAt && { impactAt, impactOf }),
      passed: verdict(this.expect, figures).every(({ met }) => met),
      drones,
    };
  }
}
