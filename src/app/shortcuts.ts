import { clamp } from '../math/vec3.js';
import { TICK_RATE } from '../sim/types.js';
import { button, element, tableRow } from './dom.js';
import type { Files } from './files.js';
import { attempt } from './messages.js';
import type { Page } from './page.js';
import { pickNextDrone } from './panels/drone-picker.js';
import { flyNextSeed } from './panels/header.js';
import { restart, SPEEDS } from './panels/transport.js';
import { CAMERAS, OVERLAYS, TOOLS, type OverlayName } from './view-settings.js';

interface Shortcut {
  /** As `KeyboardEvent.key` names them, letters in lower case. */
  keys: string[];
  shown: string;
  does: string;
  run(index: number, event: KeyboardEvent): unknown;
}

const ABOUT = [
  'STD-Trees (Ye, Xu and Gao) grows a tree of smooth trajectories and deforms it in space and time. Here it replans 50 times a second, and Havok, which holds the true shapes, judges the flight.',
  'Click the ground to set a goal, or a drone of a swarm to follow it. Drag the Start and Goal labels. Drag the scene to look round, and scroll or pinch to zoom. Drop a level, a flight record or a map (LAS, LAZ, PCD, XYZ, PLY, OctoMap, STL, OBJ, glTF, Gazebo world, survey CSV) anywhere on the page.',
];

function next<Name extends string>(names: Record<Name, string>, now: Name): Name {
  const all = Object.keys(names) as Name[];
  return all[(all.indexOf(now) + 1) % all.length];
}

function listShortcuts(page: Page, files: Files, showHelp: () => void): Shortcut[] {
  const { session, view } = page;
  const letter = (key: string, does: string, run: () => unknown): Shortcut => ({
    keys: [key],
    shown: key.toUpperCase(),
    does,
    run,
  });
  return [
    { keys: [' '], shown: 'Space', does: 'Play or pause', run: () => session.togglePlaying() },
    {
      keys: ['ArrowLeft', 'ArrowRight'],
      shown: '← →',
      does: 'One tick back or forward; with Shift, one second',
      run: (index, { shiftKey }) => attempt(() => session.step((2 * index - 1) * (shiftKey ? TICK_RATE : 1))),
    },
    {
      keys: ['[', ']'],
      shown: '[ ]',
      does: 'Slower, faster',
      run: (index) =>
        session.setSpeed(SPEEDS[clamp(SPEEDS.indexOf(session.speed) + 2 * index - 1, 0, SPEEDS.length - 1)]),
    },
    letter('e', 'Skip to the end', () => attempt(() => session.runTo(Infinity))),
    letter('r', 'Restart', () => restart(session)),
    letter('n', 'Next seed', () => flyNextSeed(session)),
    letter('f', 'Fly it yourself, and hand back', () => view.change({ piloting: !view.now.piloting })),
    letter('c', 'Next camera', () => view.change({ camera: next(CAMERAS, view.now.camera) })),
    {
      keys: ['d'],
      shown: 'D',
      does: "A swarm's next drone; with Shift, the one before",
      run: (_, { shiftKey }) => pickNextDrone(page, shiftKey ? -1 : 1),
    },
    letter('t', 'Next tool: set goal, add, remove', () => view.change({ tool: next(TOOLS, view.now.tool) })),
    {
      keys: [...'1234567890'],
      shown: '1 … 0',
      does: 'Show or hide an overlay',
      run: (index) => view.toggle(Object.keys(OVERLAYS)[index] as OverlayName),
    },
    letter('l', 'Planner lab, and back', () => view.change({ tab: view.now.tab === 'lab' ? 'flight' : 'lab' })),
    letter('p', 'Save a picture', () => files.savePicture()),
    letter('?', 'This help', showHelp),
  ];
}

/** Whether the control that has the focus needs this key for itself. */
export function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof HTMLElement)) return false;
  if (target.closest('dialog, textarea, select, input:not([type=radio], [type=checkbox], [type=range])')) return true;
  return (
    (key === ' ' && target.matches('button, summary, [type=checkbox]')) ||
    (key.startsWith('Arrow') && target.matches('input'))
  );
}

/** Listens for the shortcuts, and returns the function that shows the help. */
export function addShortcuts(page: Page, files: Files): () => void {
  const dialog = element('dialog', { ariaLabel: 'Help' });
  const showHelp = (): void => dialog.showModal();
  const shortcuts = listShortcuts(page, files, showHelp);
  dialog.append(
    element('h2', {}, 'Help'),
    ...ABOUT.map((text) => element('p', {}, text)),
    element('table', {}, ...shortcuts.map(({ shown, does }) => tableRow('td', [element('kbd', {}, shown), does]))),
    button('Close', () => dialog.close()),
  );
  document.body.append(dialog);

  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.defaultPrevented || isTaken(event)) return;
    // Some keyboards type brackets with Alt, but Alt and an arrow is the browser's.
    if (event.altKey && !'[]'.includes(event.key)) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const shortcut = shortcuts.find(({ keys }) => keys.includes(key));
    if (!shortcut) return;
    event.preventDefault();
    shortcut.run(shortcut.keys.indexOf(key), event);
  });
  // After a click, Space should still pause rather than press the same control again.
  addEventListener('click', ({ detail, target }) => {
    if (detail > 0 && target instanceof Element && !target.closest('dialog, .pin')) {
      setTimeout(() =>
        document
          .querySelector<HTMLElement>(':is(button, summary, [type=radio], [type=checkbox]):focus:not(dialog *)')
          ?.blur(),
      );
    }
  });
  return showHelp;
}
