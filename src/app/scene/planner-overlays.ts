// The overlays that show what the planner knows. They are asked of the simulation, which holds only its present.
import { SCALES } from '../../babylon/overlays/colour-scales.js';
import { Dots } from '../../babylon/overlays/dots.js';
import { highestCost, treeLines } from '../../babylon/overlays/lines.js';
import { SlicePlane, type PlacedSlice } from '../../babylon/overlays/slice-plane.js';
import { VOXEL } from '../../field/distance-field.js';
import type { RangeScan } from '../../field/sensing/range-scan.js';
import { scanPoints } from '../../field/sensing/scan-rays.js';
import { add, clampToBox, sub, type Box3, type Vec3 } from '../../math/vec3.js';
import type { TreeView } from '../../planner/types.js';
import type { Page } from '../page.js';
import { poller, strokeLayer } from './layer.js';
import { STROKES } from './overlay-styles.js';
import { TreeHistory } from './tree-history.js';

/** Half the size of the box round the drone in which the field is cut and voxels are shown, m. */
const SLICE_REACH: Vec3 = [30, 30, 0];
const VOXEL_REACH: Vec3 = [20, 20, 3];
/** That box moves in steps of this much, m. */
const WINDOW_STEP = 5;
/** m */
const THINNED_WITHIN = 8;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** What the legends and the pointer read. */
export interface PlannerOverlays {
  slice: SlicePlane;
  /** The highest cost in the tree on screen. */
  treeCost: number | undefined;
}

function windowAround([x, y, z]: Vec3, reach: Vec3, bounds: Box3): Box3 {
  const centre: Vec3 = [WINDOW_STEP * Math.round(x / WINDOW_STEP), WINDOW_STEP * Math.round(y / WINDOW_STEP), z];
  // A window that would stick out is moved in, so that a level of its size is shown whole.
  const min = clampToBox(sub(clampToBox(add(centre, reach), bounds), add(reach, reach)), bounds);
  return { min, max: clampToBox(add(min, add(reach, reach)), bounds) };
}

/** The scan's points, less most of the near ones, which lie so close together that they would hide the surface. */
function thinned(scan: RangeScan): Float64Array {
  const isKept = (range: number, ray: number): boolean => (ray * GOLDEN_RATIO) % 1 < (range / THINNED_WITHIN) ** 2;
  return scanPoints({ ...scan, ranges: scan.ranges.map((range, ray) => (isKept(range, ray) ? range : Infinity)) });
}

export function addPlannerOverlays(page: Page): PlannerOverlays {
  const { stage, frame, session, view, loop } = page;
  const slice = new SlicePlane(stage.scene, frame);
  const voxels = new Dots(stage.scene, frame, 'voxels', { scale: SCALES.height, size: 0.35 * VOXEL });
  const hits = new Dots(stage.scene, frame, 'scan', { scale: STROKES.sensor.scale, size: 0.01 });
  const tree = strokeLayer(page, 'tree');
  const overlays: PlannerOverlays = { slice, treeCost: undefined };
  let history = new TreeHistory();

  const pollTree = poller<[number, TreeView | undefined]>(page, 200, ([tick, got]) => got && history.add(tick, got));
  const pollSlice = poller<PlacedSlice>(page, 400, (got) => slice.draw(got, session.flight!.log.level.vehicle.radius));
  const pollScan = poller<RangeScan | undefined>(page, 200, (scan) => hits.draw(scan ? thinned(scan) : []));
  const pollVoxels = poller<Float64Array>(page, 400, (centres) => {
    const { min, max } = session.flight!.log.level.bounds;
    voxels.draw(centres, min[2], max[2]);
  });

  session.onFlight.add(() => {
    history = new TreeHistory();
    slice.draw(undefined);
    for (const dots of [voxels, hits]) dots.draw([]);
  });

  loop.onScene.add(() => {
    const { flight, snapshot, tick, isLatest } = session;
    if (!flight || !snapshot) return;
    const shown = view.now.tab === 'flight' && view.shows('tree') && (isLatest ? history.latest : history.at(tick));
    if (!shown) overlays.treeCost = undefined;
    tree(shown && [shown], () => {
      overlays.treeCost = highestCost(shown as TreeView);
      return treeLines(shown as TreeView);
    });

    const { level } = flight.log;
    const obstacles = flight.log.obstaclesAt(flight.log.lastTick);
    const isMapCurrent = isLatest || (!level.sensor && obstacles === flight.log.obstaclesAt(tick));
    slice.visible = isMapCurrent && view.shows('field');
    voxels.visible = isLatest && view.shows('voxels');
    hits.visible = isLatest && view.shows('sensor');
    const handle = flight.drone?.flight;
    if (!handle) return;

    const { position } = snapshot.vehicle;
    if (isLatest && view.shows('tree')) pollTree([tick], async () => [tick, await handle.treeView()]);
    if (isMapCurrent && view.shows('field')) {
      const box = windowAround(position, SLICE_REACH, level.bounds);
      const corner: Vec3 = [box.min[0], box.min[1], view.now.sliceHeight ?? level.start.position[2]];
      pollSlice([level.sensor ? tick : obstacles, ...corner], async () => ({
        ...(await handle.fieldSlice(box, corner[2], VOXEL)),
        corner,
        step: VOXEL,
      }));
    }
    if (!level.sensor || !isLatest) return;
    if (view.shows('sensor')) pollScan([tick], () => handle.lastScan());
    if (view.shows('voxels')) {
      const box = windowAround(position, VOXEL_REACH, level.bounds);
      // The floor's voxels would hide the rest.
      box.min[2] = Math.max(box.min[2], level.bounds.min[2] + 2.5 * VOXEL);
      pollVoxels([tick], () => handle.occupiedVoxels(box));
    }
  });
  return overlays;
}
