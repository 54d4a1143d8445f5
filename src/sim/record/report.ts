// An agent's own part of a snapshot.
import { slicePieces } from '../../math/trajectory.js';
import type { Agent } from '../agent.js';
import { TICK_RATE, type FlightEvent, type Snapshot, type TrackView } from '../types.js';

const PERIOD = 1 / TICK_RATE;

/** `elapsed` is the time since the tick began, s. */
export function reportOf(agent: Agent, tick: number, elapsed: number, tracks: TrackView[], replanMs: number): Snapshot {
  const { aircraft, answer, estimator, waitClock, mode } = agent;
  const { goals, blockedAt } = agent.mission;
  const { pieces, plan = pieces, fallback = [], status = 'flying' } = answer;
  return {
    tick,
    vehicle: aircraft.sample,
    ...(estimator && { estimate: estimator.of(aircraft.sample, elapsed).position }),
    jerk: [0, 0, 0],
    rotorSpeeds: aircraft.vehicle.state.rotorSpeeds,
    wind: aircraft.wind.velocity,
    trackingError: aircraft.trackingError,
    status: goals.length === 0 && !mode ? 'holding' : blockedAt === 0 ? 'no-path' : status,
    ...(mode && { mode }),
    waiting: waitClock.reason,
    waited: waitClock.waited,
    plan: slicePieces(plan, PERIOD),
    // A stop that is already under way began a tick ago.
    fallback: status === 'flying' ? fallback : slicePieces(fallback, PERIOD),
    tracks: tracks.length > 0 ? tracks : undefined,
    ...(agent.perception.unseen.length > 0 && { unseen: agent.perception.unseen }),
    costToGo: answer.cost,
    nodes: answer.nodes ?? 0,
    work: answer.work ?? 0,
    replanMs,
    goals,
    gaze: { yaw: aircraft.gaze.pan.angle, pitch: aircraft.gaze.pitch.angle },
    events: [],
    clearance: Infinity,
    separation: undefined,
    outcome: undefined,
    standing: undefined,
    hash: '',
  };
}

export function brakeEvents(before: Snapshot, { status, goals }: Snapshot): FlightEvent[] {
  const isFlying = status === 'flying';
  if (isFlying === (before.status === 'flying') || goals.length === 0 || before.goals.length === 0) return [];
  return before.tick === 0 ? [] : [{ time: before.vehicle.time, type: isFlying ? 'resume' : 'brake' }];
}
