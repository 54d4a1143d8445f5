// Files in and out: levels, records, maps and pictures.
import { isRecord, readRecord, writeRecord } from '../sim/record/record.js';
import { TICK_RATE } from '../sim/types.js';
import { InputError } from '../world/input-error.js';
import type { Level } from '../world/level.js';
import { readLevel } from '../world/input/read-level.js';
import { writeLevel } from '../world/input/write-level.js';
import { download, element } from './dom.js';
import { attempt } from './messages.js';
import type { Page } from './page.js';
import { levelOf, type Scenario } from './scenario.js';
import type { Flight } from './shown-flight.js';

export class Files {
  /** The rest of a link whose level was too large for it, until the level's file is opened. */
  awaited: (Omit<Scenario, 'level'> & { tick: number }) | undefined;
  private readonly chooser = element('input', {
    type: 'file',
    multiple: true,
    hidden: true,
    ariaLabel: 'Files to open',
  });

  constructor(private readonly page: Page) {
    const { chooser } = this;
    document.body.append(chooser);
    chooser.onchange = () => {
      void this.open([...chooser.files!]);
      chooser.value = '';
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        document.body.classList.toggle('dropping', type === 'dragover');
        if (type === 'drop') void this.open([...event.dataTransfer.files]);
      });
    }
  }

  choose(): void {
    this.chooser.click();
  }

  /** With edits made in mid-flight, the forest is written out and the edits become events. */
  saveLevel(): Promise<void> {
    return this.save('.json', ({ scenario, level }) => {
      const edits = scenario.inputs.map(({ tick, action }) => ({ when: { time: tick / TICK_RATE }, ...action }));
      return writeLevel(edits.length > 0 ? { ...level, events: [...level.events, ...edits] } : levelOf(scenario));
    });
  }

  saveRecord(): Promise<void> {
    return this.save('.record.json', async ({ drone, record }) =>
      writeRecord(record ?? (await drone!.flight.record())),
    );
  }

  savePicture(): Promise<void> {
    return this.save('.png', () => {
      this.page.loop.invalidate();
      return this.page.stage.picture();
    });
  }

  private save(ending: string, contentOf: (flight: Flight) => BlobPart | Promise<BlobPart>): Promise<void> {
    return attempt(async () => {
      const { flight } = this.page.session;
      if (!flight) throw new InputError('There is no flight to save yet.');
      const name = flight.log.level.name.replace(/[^\p{L}\p{N}_-]+/gu, '-').slice(0, 60);
      download(`${name}-seed-${flight.scenario.seed}${ending}`, await contentOf(flight));
    });
  }

  private open(files: File[]): Promise<void> {
    return attempt(async () => {
      const { bytesOf, mainFile, isMap, openMap } = await import('./opened-files.js');
      const file = mainFile(files);
      if (isMap(file)) return openMap(file, files, (level) => this.fly(level, file.name));
      const bytes = await bytesOf(file);
      if (!isRecord(bytes)) return this.fly(readLevel(bytes, file.name), file.name);
      this.page.session.showRecord(readRecord(bytes, file.name), file.name);
      this.page.view.change({ tab: 'flight' });
    });
  }

  private fly(level: Level, fileName: string): Promise<void> {
    const { session, view } = this.page;
    const { tick, ...rest } = this.awaited ?? { set: [], seed: session.scenario.seed, inputs: [], tick: 0 };
    const flown = session.fly({ ...rest, level, fileName }, tick);
    this.awaited = undefined;
    if (view.now.tab === 'ladder') view.change({ tab: 'flight' });
    return flown;
  }
}
