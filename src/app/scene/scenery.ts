import type { SceneFrame } from '../../babylon/host/scene-frame.js';
import { WorldView } from '../../babylon/views/world-view.js';
import type { Session } from '../session.js';
import type { Flight } from '../shown-flight.js';
import type { ViewSettings } from '../view-settings.js';
import { CameraRig } from './camera-rig.js';
import { QUALITY_STEPS, QualityGovernor, type QualityName } from './quality-governor.js';
import type { Stage } from './stage.js';

const FOG_DENSITY = { high: 0.013, medium: 0.016, low: 0.022 };
/** Under a roof there are no shadows to give depth, so haze tells a door from the wall beyond it. */
const INDOOR_FOG_DENSITY = 0.055;
/** Seen from above, the world is cut this far over the drone, m: under crowns, or under a roof. */
const HEADROOM = { wood: 2.5, other: 0.5 };

/** The world and the drone at the tick on screen, through the chosen camera, at a quality that the machine can draw. */
export class Scenery {
  readonly rig: CameraRig;
  readonly governor: QualityGovernor;
  world: WorldView | undefined;
  /** Those of the flight that `world` shows. */
  private members: Flight['members'] | undefined;
  private headroom = 0;
  private isIndoors = false;

  constructor(
    private readonly stage: Stage,
    private readonly frame: SceneFrame,
    private readonly session: Session,
    private readonly view: ViewSettings,
  ) {
    this.rig = new CameraRig(stage.camera, frame);
    this.governor = new QualityGovernor(stage.engine.getGlInfo().renderer);
    session.onFlight.add((flight) => this.setFlight(flight));
  }

  get quality(): QualityName {
    const chosen = this.view.now.quality;
    return chosen === 'auto' ? this.governor.quality : chosen;
  }

  /** Before a frame begins, as a resized canvas is blank. */
  fitCanvas(): void {
    const { engine } = this.stage;
    const scaling = 1 / Math.min(devicePixelRatio, QUALITY_STEPS[this.quality].pixelRatio);
    if (scaling !== engine.getHardwareScalingLevel()) engine.setHardwareScalingLevel(scaling);
  }

  /** `seconds` have passed since the last frame; Infinity after a pause. */
  update(seconds: number): void {
    const { stage, session, world, frame, rig } = this;
    if (!session.flight || !world) return;
    const { log, model } = session.flight;
    const { camera } = this.view.now;
    const step = QUALITY_STEPS[this.quality];
    session.placeDrones();
    for (const member of session.flight.members)
      member.model.node.setEnabled(member.model !== model || camera !== 'onboard');
    rig.update(camera, model.node, log.snapshots, session.tick, seconds);

    const obstacles = log.obstaclesAt(session.tick);
    if (world.obstacles !== obstacles) world.setObstacles(obstacles);
    world.time = session.timeShown;
    const cut = rig.target[2] + this.headroom;
    const isAbove = camera === 'top' || (camera === 'orbit' && frame.toLevel(stage.camera.position)[2] > cut);
    world.ceiling = isAbove ? cut : undefined;
    world.focus = camera === 'onboard' || camera === 'top' ? undefined : model.node;
    world.quality = step.world;
    stage.sun.shadowEnabled = step.shadows && camera !== 'top' && !this.isIndoors;
    stage.centreShadows(model.node.position);
    // A far camera still sees the drone through clear air.
    stage.scene.fogDensity = Math.min(this.isIndoors ? INDOOR_FOG_DENSITY : FOG_DENSITY[step.world], 0.22 / rig.range);
  }

  private setFlight(flight: Flight | undefined): void {
    if (flight) this.rig.setLevel(flight.log.level, flight.members.length > 1);
    if (flight?.members === this.members) return;
    this.members = flight?.members;
    this.world?.dispose();
    this.world = undefined;
    if (!flight) return;
    const { scene, shadows } = this.stage;
    const { level } = flight.log;
    this.world = new WorldView(scene, this.frame, level, { quality: QUALITY_STEPS[this.quality].world, shadows });
    for (const mesh of flight.model.meshes) shadows.addShadowCaster(mesh, false);
    this.headroom = level.obstacles.some(({ part }) => part === 'trunk') ? HEADROOM.wood : HEADROOM.other;
    this.isIndoors = level.obstacles.some(({ part }) => part === 'floor');
  }
}
