import { InputError } from '../../world/input-error.js';
import { button, byId, element, labelled, segments, valueSetter } from '../dom.js';
import type { Files } from '../files.js';
import type { Links } from '../links.js';
import { attempt } from '../messages.js';
import type { Page } from '../page.js';
import type { Session } from '../session.js';
import { FIRST_LEVEL, levelsIn } from '../shipped-levels.js';
import { TABS } from '../view-settings.js';

const FOLDERS = {
  ladder: 'Ladder, easy to hard',
  benchmark: 'Benchmarks',
  edge: 'Edge cases',
  routes: 'Routes',
  sensing: 'Sensing',
} as const;

export const flyShipped = (session: Session, level: string, seed = session.scenario.seed): Promise<void> =>
  attempt(() => session.vary({ level, seed, fileName: undefined, set: [] }));

export const flyNextSeed = (session: Session): Promise<void> =>
  attempt(() => session.vary({ seed: session.scenario.seed + 1 }));

function levelPicker(session: Session): HTMLElement[] {
  const own = element('option', { value: '', hidden: true, disabled: true });
  const groups = Object.entries(FOLDERS).map(([folder, label]) =>
    element('optgroup', { label }, ...levelsIn(folder as keyof typeof FOLDERS).map((name) => new Option(name))),
  );
  const level = element('select', { onchange: () => flyShipped(session, level.value) });
  level.append(own, new Option(FIRST_LEVEL), ...groups);
  const seed = element('input', { type: 'number', min: '0', step: '1', required: true });
  const showSeed = valueSetter(seed);
  const show = (): void => {
    const { scenario } = session;
    own.textContent = typeof scenario.level === 'string' ? '' : scenario.level.name;
    level.value = typeof scenario.level === 'string' ? scenario.level.replace(/^\d+-/, '') : '';
    showSeed(String(scenario.seed));
  };
  seed.onchange = () =>
    attempt(() => {
      if (Number.isSafeInteger(seed.valueAsNumber) && seed.validity.valid)
        return session.vary({ seed: seed.valueAsNumber });
      show();
      throw new InputError('seed: it must be a whole number of 0 or more');
    });
  session.onFlight.add(show);
  show();
  return [labelled('Level', level), labelled('Seed', seed)];
}

export function addHeader({ session, view }: Page, files: Files, links: Links, showHelp: () => void): void {
  byId('level-picker').append(...levelPicker(session));
  const tabs = segments('View', TABS, (tab) => view.change({ tab }));
  byId('tabs').append(tabs.root);
  view.onChange.add(() => {
    tabs.show(view.now.tab);
    document.body.dataset.tab = view.now.tab;
  });
  byId('header-actions').append(
    button('Open…', () => files.choose(), { title: 'A level, a flight record or a map. You can drop it here too.' }),
    button('Copy link', () => links.copy()),
    button('Help', showHelp),
  );
}
