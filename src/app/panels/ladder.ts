import { FlightClient } from '../../babylon/worker/flight-client.js';
import { distance } from '../../math/vec3.js';
import type { FlightResult, Snapshot } from '../../sim/types.js';
import { fixed } from '../../charts/format.js';
import type { Level } from '../../world/level.js';
import { button, byId, element, note, tableRow } from '../dom.js';
import { attempt } from '../messages.js';
import type { Page } from '../page.js';
import { levelsIn, shippedLevel } from '../shipped-levels.js';
import { flyShipped } from './header.js';

/** Ticks between two reports of progress. */
const BATCH = 50;

/** The straight way that is left through the goals, m. */
const wayLeft = ({ vehicle, goals }: Snapshot): number =>
  goals.reduce((sum, { position }, i) => sum + distance(position, goals[i - 1]?.position ?? vehicle.position), 0);

async function flyUnseen(
  client: FlightClient,
  level: Level,
  seed: number,
  onProgress: (share: number) => void,
): Promise<FlightResult> {
  const [flight] = await client.open(level, { seed });
  const whole = wayLeft(flight.snapshot);
  while (!flight.snapshot.outcome) {
    await flight.step(BATCH);
    onProgress(Math.max(0, 1 - wayLeft(flight.snapshot) / whole || 0));
  }
  const result = await flight.result();
  flight.close();
  return result;
}

class Rung {
  readonly root: HTMLTableRowElement;
  readonly level: Level;
  private readonly cells = [0, 1, 2, 3].map(() => element('td'));

  constructor(name: string, watch: () => void) {
    this.level = shippedLevel(name);
    const title = element('div', {}, element('strong', {}, name), note(this.level.description ?? ''));
    this.root = tableRow('td', [title]);
    this.root.append(...this.cells, element('td', {}, button('Watch', watch, { ariaLabel: `Watch ${name}` })));
  }

  show(...contents: (Node | string)[]): void {
    this.cells.forEach((cell, i) => cell.replaceChildren(contents[i] ?? ''));
  }

  showResult({ passed, outcome, time, minClearance, hash }: FlightResult): void {
    const verdict = element('span', { className: passed ? 'pass' : 'fail' }, `${passed ? '✓' : '✗'} ${outcome}`);
    this.show(verdict, `${fixed(time, 2)} s`, `${fixed(minClearance, 2)} m`, element('code', {}, hash));
  }
}

/** Flies every level of the ladder in turn, unseen and in a thread of its own. */
export function addLadder({ session, view }: Page): void {
  let seed = session.scenario.seed;
  const rungs = levelsIn('ladder').map(
    (name) =>
      new Rung(name, () => {
        view.change({ tab: 'flight' });
        session.setPlaying(true);
        void flyShipped(session, name, summary.value ? seed : undefined);
      }),
  );
  const progress = element('progress', { max: rungs.length, value: 0, ariaLabel: 'Ladder progress' });
  const summary = element('output', { id: 'ladder-summary' });
  let client: FlightClient | undefined;

  async function run(): Promise<void> {
    // With nothing to draw, the CPU's field is the same one, and leaves the GPU alone.
    client = new FlightClient({ field: 'cpu' });
    ({ seed } = session.scenario);
    start.textContent = 'Stop';
    for (const rung of rungs) rung.show();
    let [flown, passed] = [0, 0];
    const tell = (state: string): string => (summary.value = `${state}: ${passed} of ${flown} passed on seed ${seed}`);
    try {
      for (const rung of rungs) {
        const bar = element('progress', { value: 0, ariaLabel: rung.level.name });
        rung.show(bar);
        tell(`Level ${flown + 1} of ${rungs.length}`);
        const result = await flyUnseen(
          client,
          rung.level,
          seed,
          (share) => (progress.value = flown + (bar.value = share)),
        );
        rung.showResult(result);
        passed += Number(result.passed);
        progress.value = ++flown;
      }
    } finally {
      rungs[flown]?.show();
      tell(flown === rungs.length ? 'Done' : 'Stopped');
      client.dispose();
      client = undefined;
      start.textContent = 'Run the ladder';
    }
  }
  const start = button('Run the ladder', () => (client ? client.dispose() : attempt(run)), { className: 'primary' });

  const head = element('thead', {}, tableRow('th', ['Level', 'Result', 'Time', 'Clearance', 'Hash', '']));
  byId('ladder').append(
    element('div', { className: 'toolbar' }, start, progress, summary),
    element('table', {}, head, element('tbody', {}, ...rungs.map(({ root }) => root))),
  );
}
