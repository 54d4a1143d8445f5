import type { SceneFrame } from '../babylon/host/scene-frame.js';
import type { FrameLoop } from './scene/frame-loop.js';
import type { Scenery } from './scene/scenery.js';
import type { Stage } from './scene/stage.js';
import type { Session } from './session.js';
import type { ViewSettings } from './view-settings.js';

/** What the parts of the page share. Each part is a function that takes what it needs of this. */
export interface Page {
  stage: Stage;
  frame: SceneFrame;
  scenery: Scenery;
  loop: FrameLoop;
  session: Session;
  view: ViewSettings;
}
