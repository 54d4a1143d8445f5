// Files in and out: levels, records, maps and pictures.
import { MAP_EXTENSIONS, MAP_LIMITS, UnitQuestion, type MapOptions } from '../formats/map-options.js';
import { isRecord, readRecord, writeRecord } from '../sim/record/record.js';
import { TICK_RATE } from '../sim/types.js';
import { InputError } from '../world/input-error.js';
import type { Level } from '../world/level.js';
import { readLevel } from '../world/input/read-level.js';
import { writeLevel } from '../world/input/write-level.js';
import { button, download, element } from './dom.js';
import { attempt, clearMessages, showMessage } from './messages.js';
import type { Page } from './page.js';
import { levelOf, type Scenario } from './scenario.js';
import type { Flight } from './shown-flight.js';

const isMap = ({ name }: File): boolean => MAP_EXTENSIONS.some((ending) => name.toLowerCase().endsWith(ending));
const isResource = ({ name }: File): boolean => /\.bin$/i.test(name);

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MAP_LIMITS.fileBytes) {
    throw new InputError(`${file.name}: the file is past the limit of ${MAP_LIMITS.fileBytes / 1e6} MB`);
  }
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: it cannot be read; is it a folder?`);
  });
  return new Uint8Array(buffer);
}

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
      const chosen = files.filter((file) => !isResource(file));
      if (chosen.length !== 1)
        throw new InputError('Open one level, record or map at a time (a .gltf with its .bin files).');
      const [file] = chosen;
      const bytes = await bytesOf(file);
      if (isMap(file)) {
        const resources = new Map<string, Uint8Array>();
        for (const other of files.filter(isResource)) resources.set(other.name, await bytesOf(other));
        return this.openMap(bytes, file.name, { readResource: (path) => resourceAt(resources, path) });
      }
      if (!isRecord(bytes)) return this.fly(readLevel(bytes, file.name), file.name);
      this.page.session.showRecord(readRecord(bytes, file.name), file.name);
      this.page.view.change({ tab: 'flight' });
    });
  }

  private async openMap(bytes: Uint8Array, fileName: string, options: MapOptions): Promise<void> {
    showMessage('info', `Reading ${fileName}…`);
    const { importMap } = await import('../formats/import-map.js');
    try {
      const { level, notes } = await importMap(bytes, fileName, options);
      showMessage('info', `${fileName}: ${notes.join(' ')}`);
      await this.fly(level, fileName);
    } catch (error) {
      clearMessages();
      if (!(error instanceof UnitQuestion)) throw error;
      const answer = (unit: string): Promise<void> =>
        attempt(() => this.openMap(bytes, fileName, { ...options, [error.option]: unit }));
      const what = error.option === 'unit' ? 'positions' : 'diameters';
      const choices = error.choices.map((unit) => button(unit, () => answer(unit)));
      showMessage('info', `${fileName} does not say what unit its ${what} are in. Which is it?`, ...choices);
    }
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

function resourceAt(resources: Map<string, Uint8Array>, path: string): Uint8Array {
  const bytes = resources.get(path.replace(/^.*[/\\]/, ''));
  if (!bytes) throw new InputError(`it needs ${path}; open both files together`);
  return bytes;
}
