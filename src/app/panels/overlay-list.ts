import { SCALES, type ColourScale } from '../../babylon/overlays/colour-scales.js';
import { SLICE_COLOURS } from '../../babylon/overlays/slice-plane.js';
import { fixed } from '../../charts/format.js';
import { element, fold, labelled, setHidden, setText } from '../dom.js';
import type { Page } from '../page.js';
import { STROKES } from '../scene/overlay-styles.js';
import type { PlannerOverlays } from '../scene/planner-overlays.js';
import type { Flight } from '../shown-flight.js';
import { OVERLAYS, type OverlayName } from '../view-settings.js';

interface Legend {
  scale: ColourScale;
  isDashed?: boolean;
  explains: string;
  /** The words at the ends of a scale. */
  ends?(flight: Flight, overlays: PlannerOverlays): [string, string];
  /** Why a flight has nothing to show. */
  lacks?(flight: Flight): string | false | undefined;
}

const notRecorded = ({ record }: Flight): string | undefined => record && 'not recorded';
const noSensor = ({ log }: Flight): string | false => !log.level.sensor && 'no sensor';

const LEGENDS: Record<OverlayName, Legend> = {
  tree: {
    scale: SCALES.cost,
    explains: "The planner's tree of trajectories, coloured by the cost from its root",
    ends: (_, { treeCost }) => ['cost 0', fixed(treeCost ?? NaN, 0)],
    lacks: notRecorded,
  },
  plan: {
    scale: SCALES.speed,
    explains:
      'The best trajectory at this tick, coloured by speed. Pink balls mark what the sensor has yet to see of it',
    ends: ({ log }) => ['0', `${log.level.limits.velocity} m/s`],
  },
  trail: { scale: STROKES.trail.scale, explains: 'Where the drone has been' },
  fallback: {
    scale: STROKES.fallback.scale,
    isDashed: true,
    explains: 'The stop that follows if the next tick finds nothing better',
  },
  field: {
    scale: [SLICE_COLOURS.solid, SLICE_COLOURS.tooNear, ...SCALES.distance],
    explains:
      "A cut through the planner's distance field. Orange is within the vehicle's radius; contours are 0.2 m apart",
    ends: (_, { slice }) => ['solid', `${fixed(slice.reach, 1)} m`],
    lacks: notRecorded,
  },
  voxels: {
    scale: SCALES.height,
    explains: 'Voxels that the sensor has found occupied, coloured by height',
    ends: ({ log }) => [`z ${fixed(log.level.bounds.min[2], 0)}`, `${fixed(log.level.bounds.max[2], 0)} m`],
    lacks: (flight) => noSensor(flight) || notRecorded(flight),
  },
  sensor: {
    scale: STROKES.sensor.scale,
    explains: "The edge of the sensor's view, and the points of its last scan",
    lacks: noSensor,
  },
  shapes: {
    scale: STROKES.shapes.scale,
    explains: "The true shapes near the drone, the drone's own sphere, and the bounds",
  },
  clearance: {
    scale: STROKES.clearance.scale,
    explains: 'A ball that just touches the nearest obstacle passed so far',
  },
  wind: {
    scale: STROKES.wind.scale,
    isDashed: true,
    explains: 'Streaks along the wind at the drone',
    lacks: ({ log }) => !log.level.wind && 'still air',
  },
  tracks: {
    scale: STROKES.tracks.scale,
    explains: 'A box round each mover as the planner knows it, and the way that it is predicted to go',
    ends: () => ['now', '2 s'],
    lacks: ({ log }) => !log.hasMovers && 'nothing moves',
  },
  swarm: {
    scale: STROKES.swarm.scale,
    explains: "The other drones' paths and next goals, and the plans of the nearest, dashed",
    lacks: ({ members }) => members.length === 1 && 'one drone',
  },
  estimate: {
    scale: STROKES.estimate.scale,
    explains: 'Where the drone takes itself to be, and to have been. Its plan and sensed voxels lie in that frame',
    lacks: ({ log }) => !log.level.estimator && 'true state',
  },
};

export function swatch(scale: ColourScale, isDashed = false): HTMLElement {
  const style = `background: linear-gradient(to right, ${scale.length > 1 ? scale : [scale, scale]})`;
  return element('span', { className: isDashed ? 'swatch dashed' : 'swatch', style });
}

function sliceHeight({ session, view }: Page): HTMLElement {
  const slider = element('input', { type: 'range', step: '0.05' });
  const value = element('output');
  const root = labelled('Slice height', slider, value);
  slider.oninput = () => view.change({ sliceHeight: slider.valueAsNumber });
  const show = (): void => {
    setHidden(root, !view.shows('field'));
    const level = session.flight?.log.level;
    if (!level) return;
    const height = view.now.sliceHeight ?? level.start.position[2];
    const [min, max] = [level.bounds.min[2], level.bounds.max[2]];
    if (height < min || height > max) return view.change({ sliceHeight: undefined });
    Object.assign(slider, { min, max, value: height });
    setText(value, `${fixed(height, 2)} m`);
  };
  session.onFlight.add(show);
  view.onChange.add(show);
  return root;
}

/** A toggle and a legend for each overlay. */
export function overlayList(page: Page, overlays: PlannerOverlays): HTMLElement {
  const { session, view, loop } = page;
  const rows = (Object.keys(OVERLAYS) as OverlayName[]).map((name, index) => {
    const { scale, isDashed, explains, ends, lacks } = LEGENDS[name];
    const toggle = element('input', { type: 'checkbox', onchange: () => view.toggle(name) });
    const [low, high, why] = [element('small'), element('small'), element('small')];
    const legend = element('span', { className: 'legend' }, swatch(scale, isDashed), ends && low, ends && high);
    view.onChange.add(() => (toggle.checked = view.shows(name)));
    loop.onPanels.add(() => {
      if (!session.flight) return;
      const lack = lacks?.(session.flight) || '';
      setText(why, lack);
      setHidden(legend, lack !== '');
      ends?.(session.flight, overlays).forEach((text, end) => setText([low, high][end], text));
    });
    const title = index < 10 ? `${explains} (key ${(index + 1) % 10})` : explains;
    return element('div', { className: 'overlay', title }, element('label', {}, toggle, OVERLAYS[name]), legend, why);
  });
  rows.splice(Object.keys(OVERLAYS).indexOf('field') + 1, 0, sliceHeight(page) as HTMLDivElement);
  return fold('Overlays', true, ...rows);
}
