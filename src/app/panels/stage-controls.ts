// What lies over the scene: the readout, cameras, tools, news of events, and loading progress.
import { norm } from '../../math/vec3.js';
import { dronesAtFault, nameDrones } from '../../sim/swarm/wording.js';
import type { FlightResult, Snapshot, WaitReason } from '../../sim/types.js';
import { fixed } from '../../charts/format.js';
import type { Mode } from '../../world/control.js';
import type { Level, Outcome } from '../../world/level.js';
import { isCamera } from '../../vehicle/sensor.js';
import { byId, element, segments, setAttribute, setHidden, setText } from '../dom.js';
import type { Page } from '../page.js';
import type { Session } from '../session.js';
import { countArrived } from '../shown-flight.js';
import { CAMERAS, TOOLS } from '../view-settings.js';
import { describeEvent } from './event-words.js';

/** How long an event is announced, s of flight. */
const NEWS_TIME = 1.5;
const STATUSES: Record<Snapshot['status'], string> = {
  flying: 'Flying',
  braking: 'Braking',
  holding: 'Holding',
  'no-path': 'No path',
};
const WAITS: Record<WaitReason, string> = {
  searching: 'Waiting: searching for a way',
  looking: 'Waiting: looking ahead',
  blocked: 'Waiting: blocked',
  'giving-way': 'Waiting: giving way',
};
const MODES: Partial<Record<Mode, string>> = {
  landing: 'Landing',
  landed: 'Landed',
  'taking-off': 'Taking off',
  fallen: 'Fallen',
};
const ENDINGS: Record<Outcome, string> = {
  reached: 'Goal reached. Click the ground to fly on.',
  collided: 'The drone hit an obstacle.',
  'out-of-bounds': 'The drone left the bounds.',
  'start-blocked': 'The start is inside an obstacle.',
  'goal-blocked': 'The goal is inside an obstacle.',
  'no-path': 'There is no way to the goal.',
  timeout: 'Time ran out.',
};

function swarmEnding(result: FlightResult): string {
  const { outcome, impactOf } = result;
  if (outcome === 'reached') return 'All are at their goals. Click the ground to fly on.';
  const who = nameDrones(dronesAtFault(result));
  return impactOf?.length === 2 ? `A collision between ${who}.` : `${ENDINGS[outcome].slice(0, -1)}: ${who}.`;
}

function readoutLines({ vehicle, wind, rotorSpeeds }: Snapshot, level: Level, ofSwarm: string | undefined): string {
  const [x, y] = vehicle.attitude;
  const tilt = (Math.acos(Math.max(-1, 1 - 2 * (x * x + y * y))) * 180) / Math.PI;
  return [
    ofSwarm,
    level.sensor && `${isCamera(level.sensor) ? 'Depth camera' : 'Lidar'}, unknown map`,
    level.wind && `Wind ${fixed(norm(wind), 1)} m/s`,
    level.vehicle.model === 'quadrotor' && `Tilt ${fixed(tilt, 0)}°`,
    level.vehicle.model === 'quadrotor' && `Rotors ${rotorSpeeds.map((speed) => fixed(speed, 0)).join(' ')} rad/s`,
  ]
    .filter(Boolean)
    .join('\n');
}

function news({ flight, snapshot, tick }: Session): string {
  if (!flight || !snapshot) return '';
  const { result } = flight.log;
  if (snapshot.outcome) return result?.drones ? swarmEnding(result) : ENDINGS[snapshot.outcome];
  const now = snapshot.vehicle.time;
  const event = flight.log.events.findLast(({ time, type }) => time <= now && type !== 'end');
  return event && tick > 0 && now - event.time < NEWS_TIME ? describeEvent(event) : '';
}

export function addStageControls({ session, view, loop }: Page): void {
  const cameras = segments('Camera', CAMERAS, (camera) => view.change({ camera }));
  const tools = segments('What a click does', TOOLS, (tool) => view.change({ tool }));
  byId('cameras').append(cameras.root);
  byId('tools').append(element('span', {}, 'Click to'), tools.root);
  view.onChange.add(() => {
    cameras.show(view.now.camera);
    tools.show(view.now.tool);
  });

  const [speed, status, more] = [element('strong'), element('span', { className: 'status' }), element('small')];
  const [readout, toast] = [byId('readout'), byId('toast')];
  readout.append(element('div', {}, speed, ' m/s', status), more);
  loop.onPanels.add(() => {
    const { flight, snapshot } = session;
    setHidden(readout, !flight);
    setText(toast, news(session));
    if (!flight || !snapshot) return;
    setText(speed, fixed(norm(snapshot.vehicle.velocity), 1));
    const { outcome, waiting, mode } = snapshot;
    setText(
      status,
      outcome ? 'Ended' : waiting ? WAITS[waiting] : ((mode && MODES[mode]) ?? STATUSES[snapshot.status]),
    );
    setAttribute(status, 'data-status', outcome ? 'ended' : waiting ? 'waiting' : snapshot.status);
    const arrived =
      flight.level.drones && `${countArrived(flight, session.tick)} of ${flight.members.length} at their goals`;
    setText(more, readoutLines(snapshot, flight.log.level, arrived));
  });

  session.onChange.add(() => {
    setHidden(byId('loading'), session.waitingFor === undefined);
    setText(byId('loading-text'), session.waitingFor ?? '');
  });
}
