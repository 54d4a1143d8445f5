import type { FlightResult } from '../../sim/types.js';
import { verdict } from '../../sim/verdict.js';
import { fixed } from '../../charts/format.js';
import { distance } from '../../math/vec3.js';
import { flownByAnother, RELEASE } from '../../world/release.js';
import { element, fold, setHidden, setText, tableRow } from '../dom.js';
import type { Page } from '../page.js';
import type { Flight } from '../shown-flight.js';

type Mark = 'pass' | 'fail' | 'open';
const SIGNS: Record<Mark, string> = { pass: '✓', fail: '✗', open: '…' };

const leastSeparation = (members: Flight['members'], tick: number): number =>
  Math.min(...members.map(({ log }) => log.separationUpTo(tick)));

/** Each criterion of the level at a tick. Until the end, one can fail but not pass. */
function criteriaAt(
  { log, members }: Flight,
  tick: number,
): { mark: Mark; name: string; wanted: string; actual: string }[] {
  const { outcome, vehicle } = log.snapshots[tick];
  const result = outcome && log.result;
  const soFar = {
    outcome: log.level.expect.outcome,
    time: vehicle.time,
    waited: Math.max(...members.map(({ log }) => log.snapshots[tick].waited)),
    minClearance: Math.min(...members.map(({ log }) => log.closestUpTo(tick).clearance)),
    minSeparation: leastSeparation(members, tick),
  };
  return verdict(log.level.expect, result ?? soFar).map(({ key, name, wanted, actual, met }) => ({
    mark: !met ? 'fail' : result ? 'pass' : 'open',
    name,
    wanted: key === 'outcome' ? `expect ${wanted}` : wanted,
    actual: key === 'outcome' && !result ? 'under way' : actual,
  }));
}

const ofPicked = ({ log: { result }, picked }: Flight, word: (own: FlightResult) => string): string | undefined =>
  result && word(result.drones?.[picked] ?? result);

function linkCheck({ scenario, log, record }: Flight): string {
  const { hash, release = RELEASE, terms } = scenario;
  if (terms && !record)
    return `The record was flown with ${terms === 1 ? 'a term' : `${terms} terms`} of your own, which this flight lacks.`;
  if (record) return release === RELEASE ? 'From a record' : `From a record ${flownByAnother(release)}`;
  const isCompared = hash !== undefined && log.result !== undefined;
  if (isCompared && hash === log.result?.hash) return 'Same hash as the link';
  if (release === RELEASE) return isCompared ? `Differs from the link, which has ${hash}` : '';
  return `The link was ${flownByAnother(release)}, so this flight ${isCompared ? 'differs' : 'may differ'}.`;
}

/** The level's name and description, then its criteria and the flight's figures. */
export function verdictPanel({ session, loop }: Page, fieldBackend: () => string | undefined): HTMLElement[] {
  const name = element('h2', { id: 'level-name' });
  const description = element('p', { className: 'note' });
  const criteria = element('tbody');
  const badge = element('span', { id: 'passed' });
  const check = element('p', { id: 'link-check', className: 'note' });
  const figures: [id: string, label: string, read: (flight: Flight) => string | undefined][] = [
    [
      'separation',
      'Least separation',
      ({ level, members, log: { result } }) => {
        // A criterion gives it already.
        if (members.length === 1 || level.expect.minSeparation !== undefined) return undefined;
        const least = (session.isAtEnd && result?.minSeparation) || leastSeparation(members, session.tick);
        return `${fixed(least, 2)} m`;
      },
    ],
    [
      'estimate-error',
      'Estimate off by',
      () => {
        const { estimate, vehicle } = session.snapshot!;
        return estimate && `${fixed(distance(estimate, vehicle.position), 2)} m`;
      },
    ],
    ['nodes', 'Tree nodes', () => String(session.snapshot!.nodes)],
    ['backend', 'Field computed on', ({ drone }) => drone && fieldBackend()],
    [
      'length',
      'Path flown',
      (flight) => ofPicked(flight, ({ length, time }) => `${fixed(length, 1)} m in ${fixed(time, 2)} s`),
    ],
    [
      'goal-error',
      'Goal truly missed by',
      (flight) => ofPicked(flight, ({ goalError }) => (goalError === undefined ? '' : `${fixed(goalError, 2)} m`)),
    ],
    ['waited', 'Waited', (flight) => ofPicked(flight, ({ waited }) => `${fixed(waited, 2)} s`)],
    ['replan', 'Replanning, 99%', ({ log }) => log.result && `${fixed(log.result.replanMs.p99, 1)} ms`],
    ['hash', 'Hash', ({ log }) => log.result?.hash],
  ];
  const rows = figures.map(([id, label]) => element('div', {}, element('dt', {}, label), element('dd', { id })));

  session.onFlight.add((flight) => {
    if (!flight) return;
    const { level } = flight.log;
    name.textContent = level.name;
    description.textContent = level.description ?? '';
    document.title = `${level.name} · STD-Trees`;
    criteria.replaceChildren(...criteriaAt(flight, 0).map(() => tableRow('td', ['', '', '', ''])));
    criteria.rows[0].cells[3].id = 'outcome';
  });
  loop.onPanels.add(() => {
    const { flight, tick, snapshot } = session;
    if (!flight) return;
    criteriaAt(flight, tick).forEach(({ mark, name, wanted, actual }, row) => {
      const { cells } = criteria.rows[row];
      [SIGNS[mark], name, wanted, actual].forEach((text, column) => setText(cells[column], text));
      cells[0].className = mark;
    });
    const result = snapshot?.outcome && flight.log.result;
    setText(badge, result ? (result.passed ? 'Passed' : 'Failed') : '');
    badge.className = result?.passed ? 'pass' : 'fail';
    figures.forEach(([, , read], i) => {
      const text = read(flight) ?? '';
      setHidden(rows[i], text === '');
      setText(rows[i].lastChild as HTMLElement, text);
    });
    setText(check, linkCheck(flight));
  });

  const panel = fold(
    'Verdict',
    true,
    element('table', { id: 'criteria' }, criteria),
    element('dl', {}, ...rows),
    check,
  );
  panel.firstElementChild!.append(badge);
  return [element('div', { className: 'about' }, name, description), panel];
}
