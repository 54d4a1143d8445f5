// The mode in which the user flies, and the planner only guards.
import { addScaled, limitNorm, scale, type Vec3 } from '../../math/vec3.js';
import { headingOf } from '../../vehicle/quaternion.js';
import type { Action } from '../../world/level.js';
import { byId, element, setHidden } from '../dom.js';
import { attempt, showMessage } from '../messages.js';
import type { Page } from '../page.js';
import { isTaken } from '../shortcuts.js';
import { isStandard, isStickKey, readSticks, type Sticks } from './sticks.js';

/** rad/s */
const TURN_RATE = 1.6;
/** The heading moves in steps, so that a turn is a few inputs and not one a frame, rad. */
const HEADING_STEP = Math.PI / 32;
/** Climbing at the full speed would cross a forest's height in a second. */
const CLIMB_SHARE = 0.4;
/** The nose is aimed at a point so far off that flying does not change its direction, m. */
const HORIZON = 100_000;
const LAND_KEY = 'KeyG';
const HINT = 'W A S D or left stick: fly\nArrows or right stick: turn, climb\nG or button A: land, take off';

const rounded = (vector: Vec3): Vec3 => vector.map((x) => Math.round(100 * x) / 100 + 0) as Vec3;

function stickActions({ forward, right, up }: Sticks, heading: number, speed: number, origin: Vec3): Action[] {
  const angle = HEADING_STEP * Math.round(heading / HEADING_STEP);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const tilt = limitNorm([forward * cos + right * sin, forward * sin - right * cos, CLIMB_SHARE * up], 1);
  return [
    { type: 'velocity', velocity: rounded(scale(tilt, speed)) },
    { type: 'look', at: addScaled(origin, [cos, sin, 0], HORIZON).map(Math.round) as Vec3 },
  ];
}

export function addPiloting({ session, view, loop }: Page): void {
  const held = new Set<string>();
  /** The drone being flown: its heading (rad), and the last action of each type that it was sent. */
  let control: { drone: object; heading: number; sent: Map<string, string> } | undefined;
  let [isSending, wantsToLand, wasButtonDown, wasOn] = [false, false, false, false];
  const isOn = (): boolean => view.now.piloting && view.now.tab === 'flight';
  const forPicked = (action: Action): Action =>
    session.flight?.picked ? ({ ...action, drone: session.flight.picked } as Action) : action;

  const hint = element('small', {}, HINT);
  byId('piloting').append(hint);

  view.onChange.add(() => {
    setHidden(hint, !view.now.piloting);
    if (view.now.piloting === wasOn) return;
    wasOn = view.now.piloting;
    const { flight } = session;
    const wasFlown = control?.drone === flight?.drone && !flight?.log.result;
    control = undefined;
    if (!flight) return;
    if (wasOn) {
      session.setPlaying(true);
      if (flight.log.result || !flight.drone) void attempt(() => session.vary());
    } else if (wasFlown) {
      void attempt(async () => {
        await session.edit(forPicked({ type: 'look' }));
        await session.edit(forPicked({ type: 'goals', goals: flight.log.level.goals.slice(-1) }));
      });
    }
  });

  // Before the shortcuts, which have some of these keys.
  addEventListener(
    'keydown',
    (event) => {
      const { code, ctrlKey, metaKey, altKey, repeat } = event;
      if (!isOn() || ctrlKey || metaKey || altKey || isTaken(event) || !(isStickKey(code) || code === LAND_KEY)) return;
      event.preventDefault();
      if (code !== LAND_KEY) held.add(code);
      else if (!repeat) wantsToLand = true;
    },
    { capture: true },
  );
  addEventListener('keyup', ({ code }) => held.delete(code));
  addEventListener('blur', () => held.clear());

  const ignoredPads = new Set<string>();
  loop.onPanels.add((seconds) => {
    const { flight, snapshot } = session;
    if (!isOn() || !flight?.drone || !snapshot || !session.isPlaying || !session.isLatest || session.waitingFor) return;
    if (control?.drone !== flight.drone)
      control = { drone: flight.drone, heading: headingOf(snapshot.vehicle.attitude), sent: new Map() };
    // A page that came over plain HTTP may have no gamepads.
    const gamepads = navigator.getGamepads?.() ?? [];
    const sticks = readSticks(held, gamepads);
    const isButtonDown = gamepads.some((pad) => isStandard(pad) && pad?.buttons[0]?.pressed);
    for (const pad of gamepads) {
      if (!pad || isStandard(pad) || ignoredPads.has(pad.id)) continue;
      ignoredPads.add(pad.id);
      showMessage('info', `${pad.id} is not used: the browser does not know its layout as a standard gamepad's.`);
    }
    wantsToLand ||= isButtonDown && !wasButtonDown;
    wasButtonDown = isButtonDown;
    if (seconds < Infinity && snapshot.mode !== 'landed')
      control.heading -= TURN_RATE * sticks.turnRight * Math.min(seconds, 0.25) * session.speed;
    if (isSending) return;
    const { limits, start } = flight.log.level;
    const { sent, heading } = control;
    const actions = stickActions(sticks, heading, limits.velocity, start.position).filter(
      (action) => sent.get(action.type) !== JSON.stringify(action),
    );
    for (const action of actions) sent.set(action.type, JSON.stringify(action));
    if (wantsToLand)
      actions.push({ type: snapshot.mode === 'landed' || snapshot.mode === 'landing' ? 'take-off' : 'land' });
    [wantsToLand, isSending] = [false, true];
    void attempt(async () => {
      for (const action of actions) await session.edit(forPicked(action), { isQuiet: true });
    }).finally(() => (isSending = false));
  });
}
