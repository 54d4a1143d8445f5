import { isAborted } from '../babylon/worker/flight-client.js';
import { decodeLink, isLevelFile } from '../formats/link.js';
import { readOptions, writeFragment, type PageOptions } from './address.js';
import { button, element } from './dom.js';
import type { Files } from './files.js';
import { attempt, clearMessages, showError, showMessage } from './messages.js';
import type { Page } from './page.js';
import { FIRST_SCENARIO } from './scenario.js';
import { FIRST_LEVEL } from './shipped-levels.js';

/** Keeps the URL and the page in step, both ways. */
export class Links {
  /** False while the URL is one that could not be opened: it is left for the user to mend. */
  private ownsUrl = false;

  constructor(
    private readonly page: Page,
    private readonly files: Files,
    readonly field: PageOptions['field'],
  ) {
    const { session, view } = page;
    session.onScenario.add(() => this.writeUrl());
    view.onChange.add(() => this.writeUrl());
    addEventListener('hashchange', () => void this.follow());
  }

  /** Opens what the URL names. If that fails, the page says why and keeps a flight on screen. */
  async follow(): Promise<void> {
    const { session, view } = this.page;
    const fragment = location.hash;
    const { view: choices, paused, tick, field } = readOptions(fragment);
    // The simulation's thread keeps the back end that it started with.
    if (field !== this.field) return location.reload();
    this.ownsUrl = false;
    clearMessages();
    view.change(choices);
    session.setPlaying(!paused);
    try {
      const { level, ...rest } = decodeLink(fragment) ?? decodeLink(`${fragment}&level=${FIRST_LEVEL}`)!;
      if (!isLevelFile(level)) {
        this.ownsUrl = true;
        return await session.fly({ ...rest, level }, tick);
      }
      this.files.awaited = { ...rest, tick };
      const open = button('Open…', () => this.files.choose());
      showMessage('info', `This link's level is too large for a URL. Drop ${level.file} on the page.`, open);
    } catch (error) {
      if (isAborted(error)) return;
      showError(error);
    }
    this.ownsUrl = false;
    if (!session.flight) await session.fly(FIRST_SCENARIO).catch(showError);
    session.onScenario.addOnce(() => {
      this.files.awaited = undefined;
      this.ownsUrl = true;
      this.writeUrl();
    });
  }

  /** Loads the page again, with the same flight and another back end. */
  switchField(field: PageOptions['field']): void {
    const { session, view } = this.page;
    location.hash = writeFragment(session.scenario, { view: view.now, field, paused: !session.isPlaying, tick: 0 });
  }

  /** The link holds the tick on screen if the flight is paused, and its hash once it has ended. */
  copy(): Promise<void> {
    return attempt(async () => {
      const { scenario, flight, tick, isPlaying, isAtEnd } = this.page.session;
      const hash = flight?.log.result?.hash ?? scenario.hash;
      // The release goes with the hash: a flight that ended here has this one's.
      const release = flight?.drone && (flight.log.result || hash === undefined) ? undefined : scenario.release;
      // Whoever opens the link is to see the flight, not to take it over.
      const options = {
        view: { ...this.page.view.now, piloting: false },
        field: this.field,
        paused: !isPlaying && !isAtEnd,
        tick,
      };
      const link = new URL(writeFragment({ ...scenario, hash, release }, options), location.href).href;
      try {
        await navigator.clipboard.writeText(link);
        showMessage('info', 'Copied a link that repeats this flight.');
      } catch {
        // There is no clipboard on a page that came over plain HTTP.
        const text = element('input', { value: link, readOnly: true, ariaLabel: 'Link' });
        showMessage('info', 'This link repeats the flight:', text);
        text.select();
      }
    });
  }

  private writeUrl(): void {
    const { session, view } = this.page;
    if (!this.ownsUrl || !session.flight) return;
    const fragment = writeFragment(session.scenario, { view: view.now, field: this.field, paused: false, tick: 0 });
    if (fragment !== location.hash) history.replaceState(null, '', fragment);
  }
}
