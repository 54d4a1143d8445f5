import { isAborted } from '../../babylon/worker/flight-client.js';
import type { Line } from '../../babylon/overlays/lines.js';
import { Strokes } from '../../babylon/overlays/strokes.js';
import { showError } from '../messages.js';
import type { Page } from '../page.js';
import { STROKES } from './overlay-styles.js';

/** What a picture was made from. It is made again when any of these is no longer the same thing. */
type Sources = readonly unknown[];

export const areSame = (a: Sources, b: Sources | undefined): boolean =>
  a.length === b?.length && a.every((source, i) => source === b[i]);

/** Lines that are built again only when their sources change. Without sources they are hidden. */
export function strokeLayer(
  { stage, frame }: Page,
  name: keyof typeof STROKES,
): (sources: Sources | false | undefined, build: () => Line[]) => void {
  const strokes = new Strokes(stage.scene, frame, name, STROKES[name]);
  let drawn: Sources = [];
  return (sources, build) => {
    if (areSame(sources || [], drawn)) return;
    drawn = sources || [];
    strokes.draw(sources ? build() : []);
  };
}

/**
 * Asks the simulation for something whenever its sources change: one request at a time, and while time passes at most
 * one in `periodMs`. An answer about a flight that has gone is dropped.
 */
export function poller<Answer>(
  { loop, session }: Page,
  periodMs: number,
  use: (answer: Answer) => void,
): (sources: Sources, ask: () => Promise<Answer>) => void {
  let asked: Sources | undefined;
  let nextAt = 0;
  let isWaiting = false;
  session.onFlight.add(() => (asked = undefined));
  return (sources, ask) => {
    if (isWaiting || areSame(sources, asked) || (session.isPlaying && performance.now() < nextAt)) return;
    const { flight } = session;
    const began = performance.now();
    asked = sources;
    isWaiting = true;
    const answered = ask()
      .then((answer) => session.flight === flight && use(answer))
      .catch((error: unknown) => isAborted(error) || showError(error))
      .finally(() => {
        isWaiting = false;
        // A slow answer held up the flight, so the next request waits longer.
        nextAt = began + Math.max(periodMs, 3 * (performance.now() - began));
      });
    loop.after(answered);
  };
}
