// The parts of the page that its first frame does without.
import { button, byId, setAttribute } from './dom.js';
import { attempt } from './messages.js';
import type { Page } from './page.js';
import { fetchLevel, levelsIn } from './shipped-levels.js';
import type { ViewChoices } from './view-settings.js';

async function loadLadder(): Promise<(page: Page) => void> {
  const [{ addLadder }] = await Promise.all([import('./panels/ladder.js'), ...levelsIn('ladder').map(fetchLevel)]);
  return addLadder;
}

const PARTS: { isWanted(view: ViewChoices): boolean; load(): Promise<(page: Page) => void> }[] = [
  { isWanted: ({ tab }) => tab === 'lab', load: async () => (await import('./lab/lab.js')).addLab },
  { isWanted: ({ tab }) => tab === 'ladder', load: loadLadder },
  { isWanted: ({ piloting }) => piloting, load: async () => (await import('./editing/piloting.js')).addPiloting },
];

/** Adds each when the view first asks for it. */
export function addOnDemand(page: Page): void {
  const { view, loop } = page;
  const toggle = button('Fly it yourself', () => view.change({ piloting: !view.now.piloting }));
  byId('piloting').append(toggle);
  const missing = new Set(PARTS);
  view.onChange.add(() => {
    setAttribute(toggle, 'aria-pressed', view.now.piloting);
    for (const part of missing) {
      if (!part.isWanted(view.now)) continue;
      missing.delete(part);
      const adding = attempt(async () => {
        (await part.load())(page);
        // It has missed the change that asked for it.
        view.change({});
      });
      loop.after(adding);
    }
  });
}
