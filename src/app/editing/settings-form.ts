import { button, element, fold, labelled, note, select, setHidden, valueSetter } from '../dom.js';
import { attempt } from '../messages.js';
import type { Page } from '../page.js';
import { levelOf, withSetting } from '../scenario.js';
import { SETTING_GROUPS, type SettingField } from './setting-fields.js';

/** A number that the arrows move by `step`, and that may be typed with any decimals. */
function numberInput(step: number, onEnter: (value: string) => unknown): HTMLInputElement {
  const input = element('input', { type: 'number', step: String(step), onchange: () => onEnter(input.value) });
  return input;
}

/** Folded groups of controls. A change starts the flight again with one more override. */
export function settingsForm({ session }: Page): HTMLElement[] {
  const refreshers: (() => void)[] = [];
  let level = levelOf(session.scenario);

  const row = (field: SettingField): HTMLElement => {
    const enter = async (entered: string): Promise<void> => {
      if (entered === '') return refresh();
      const [path, value] = field.write?.(entered, level) ?? [field.path, entered];
      await attempt(() => session.vary({ set: withSetting(session.scenario.set, path, value) }));
      refresh();
    };
    const control = field.choices ? select(field.choices, enter) : numberInput(field.step!, enter);
    const root = labelled(field.label, control);
    const showValue = valueSetter(control);
    const refresh = (): void => {
      const value = field.read(level);
      setHidden(root, value === undefined);
      // The steps count from the attribute, so any value of the level's is valid.
      control.setAttribute('value', String(value ?? ''));
      showValue(String(value ?? ''));
    };
    refreshers.push(refresh);
    return root;
  };
  const groups = Object.entries(SETTING_GROUPS).map(([title, fields]) => fold(title, false, ...fields.map(row)));

  const overrides = element('textarea', { rows: 4, spellcheck: false, placeholder: 'sensor.fov=1.2,0.8' });
  const apply = (set: string[]): Promise<void> => attempt(() => session.vary({ set }));
  const typed = (): string[] => overrides.value.split('\n').flatMap((line) => line.trim() || []);
  refreshers.push(() => (overrides.value = session.scenario.set.join('\n')));
  const any = fold(
    'Any setting',
    false,
    labelled('Overrides', overrides),
    note('One key.path=value a line, as for --set.'),
    element(
      'div',
      { className: 'buttons' },
      button('Apply', () => apply(typed())),
      button('Reset all', () => apply([])),
    ),
  );

  let shown = session.scenario;
  const refreshAll = (): void => refreshers.forEach((refresh) => refresh());
  session.onChange.add(() => {
    const { scenario } = session;
    if (scenario.level === shown.level && scenario.set === shown.set) return;
    level = levelOf((shown = scenario));
    refreshAll();
  });
  refreshAll();
  return [...groups, any];
}
