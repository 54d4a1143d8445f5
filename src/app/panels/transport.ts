import { totalDuration } from '../../math/trajectory.js';
import { TICK_RATE } from '../../sim/types.js';
import { button, byId, element, iconButton, select, setAttribute, setHidden, setIcon, setText } from '../dom.js';
import type { FlightLog } from '../flight-log.js';
import { attempt } from '../messages.js';
import type { Page } from '../page.js';
import type { Session } from '../session.js';
import { describeEvent } from './event-words.js';

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8];
const MOST_MARKS = 200;

/** The time that the timeline and the plots span, s. It grows in steps, so that they seldom change scale. */
export class TimeSpan {
  seconds = 1;

  constructor({ session, loop }: Page) {
    session.onFlight.add(() => (this.seconds = 1));
    loop.onPanels.add(() => session.flight && this.fit(session.flight.log, session.flight.record !== undefined));
  }

  private fit(log: FlightLog, isWhole: boolean): void {
    const { vehicle, plan } = log.snapshots[log.lastTick];
    const expected = vehicle.time + totalDuration(plan);
    if (isWhole || log.result) this.seconds = Math.max(vehicle.time, 1 / TICK_RATE);
    else if (expected > this.seconds) this.seconds = Math.ceil(1.1 * expected);
  }
}

export const restart = (session: Session): Promise<void> => attempt(() => session.vary());

function timeline({ session, loop }: Page, span: TimeSpan): HTMLElement {
  const slider = element('input', { type: 'range', min: '0', step: '1', ariaLabel: 'Timeline' });
  const marks = element('div', { className: 'marks' });
  const root = element('div', { className: 'timeline' }, marks, slider);
  let wanted = 0;
  slider.oninput = () => {
    wanted = slider.valueAsNumber;
    session.setPlaying(false);
    session.seek(wanted);
  };
  // Past what has been flown, letting go flies there.
  slider.onchange = () => attempt(() => session.runTo(wanted));

  let marked = 0;
  session.onFlight.add(() => {
    marks.replaceChildren();
    marked = 0;
  });
  loop.onPanels.add(() => {
    const log = session.flight?.log;
    if (!log) return;
    setAttribute(slider, 'max', String(Math.round(span.seconds * TICK_RATE)));
    if (!slider.matches(':active') || session.isPlaying) slider.value = String(session.tick);
    slider.ariaValueText = `${(session.tick / TICK_RATE).toFixed(2)} s`;
    root.style.setProperty('--span', String(span.seconds));
    root.style.setProperty('--flown', String(log.lastTick / TICK_RATE));
    for (; marked < Math.min(log.events.length, MOST_MARKS); marked++) {
      const event = log.events[marked];
      const title = `${describeEvent(event)} at ${event.time.toFixed(2)} s`;
      const goThere = (): void => {
        session.setPlaying(false);
        session.seek(Math.ceil(event.time * TICK_RATE - 1e-6));
      };
      marks.append(
        button('', goThere, { title, ariaLabel: title, className: event.type, style: `--at: ${event.time}` }),
      );
    }
  });
  return root;
}

export function addTransport(page: Page, span: TimeSpan): void {
  const { session, loop } = page;
  const play = iconButton('pause', 'Pause', () => session.togglePlaying());
  play.classList.add('primary');
  const clock = element('output', { id: 'clock', ariaLabel: 'Time', ariaLive: 'off' });
  const speed = select({}, (value) => session.setSpeed(Number(value)));
  speed.append(...SPEEDS.map((factor) => new Option(`${factor}×`, String(factor))));
  speed.ariaLabel = 'Playback speed';
  const flyHere = button('Fly to here again', () => attempt(() => session.fly(session.scenario, session.tick)), {
    title: "Brings back the planner's tree and map as they were at this tick",
  });
  const buttons = [
    iconButton('restart', 'Restart', () => restart(session)),
    iconButton('back', 'Back one tick', () => attempt(() => session.step(-1))),
    play,
    iconButton('forward', 'Forward one tick', () => attempt(() => session.step(1))),
    iconButton('end', 'Skip to the end', () => attempt(() => session.runTo(Infinity))),
  ];
  byId('transport').append(element('div', { className: 'buttons' }, ...buttons), timeline(page, span), clock, speed);
  byId('stage').append(element('div', { id: 'past' }, flyHere));

  loop.onPanels.add(() => {
    const { isPlaying, isLatest, flight, tick } = session;
    setIcon(play, isPlaying ? 'pause' : 'play', isPlaying ? 'Pause' : 'Play');
    setText(clock, `${(tick / TICK_RATE).toFixed(2)} s`);
    setHidden(flyHere, !flight || isPlaying || (isLatest && !flight.record));
  });
  session.onChange.add(() => (speed.value = String(session.speed)));
}
