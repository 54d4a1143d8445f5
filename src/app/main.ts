import { createDronePlugin } from '../babylon/create-plugin.js';
import { readOptions } from './address.js';
import { button, byId, element, fold } from './dom.js';
import { addFieldProbe, addGestures } from './editing/gestures.js';
import { addPins } from './editing/pins.js';
import { settingsForm } from './editing/settings-form.js';
import { Files } from './files.js';
import { Links } from './links.js';
import { showError, showMessage } from './messages.js';
import { addOnDemand } from './on-demand.js';
import type { Page } from './page.js';
import { displayPanel } from './panels/display.js';
import { addDronePicker } from './panels/drone-picker.js';
import { fieldPanel } from './panels/field.js';
import { addHeader } from './panels/header.js';
import { overlayList } from './panels/overlay-list.js';
import { addPlots } from './panels/plots.js';
import { addStageControls } from './panels/stage-controls.js';
import { addTransport, TimeSpan } from './panels/transport.js';
import { verdictPanel } from './panels/verdict.js';
import { FIRST_SCENARIO } from './scenario.js';
import { addFlightOverlays } from './scene/flight-overlays.js';
import { FrameLoop } from './scene/frame-loop.js';
import { addPlannerOverlays } from './scene/planner-overlays.js';
import { Scenery } from './scene/scenery.js';
import { Stage } from './scene/stage.js';
import { addSwarmOverlays } from './scene/swarm-overlays.js';
import { Session } from './session.js';
import { addShortcuts } from './shortcuts.js';
import { ViewSettings } from './view-settings.js';

const savePanel = (files: Files): HTMLElement =>
  fold(
    'Save',
    false,
    element(
      'div',
      { className: 'buttons' },
      button('Picture', () => files.savePicture(), { title: 'The scene as a PNG' }),
      button('Record', () => files.saveRecord(), { title: 'The flight so far, to view or replay later' }),
      button('Level', () => files.saveLevel(), { title: 'The level with your settings and edits' }),
    ),
  );

async function start(): Promise<void> {
  const { field } = readOptions(location.hash);
  const stage = new Stage(byId('scene'));
  const plugin = await createDronePlugin(stage.scene, { field, paused: true });
  // A warning about a level's radio goes with that level.
  plugin.onNoticeObservable.add((text) => showMessage(text.startsWith('radio.') ? 'info' : 'notice', text));
  plugin.onErrorObservable.add(showError);

  const { frame } = plugin;
  const session = new Session(plugin, FIRST_SCENARIO);
  const view = new ViewSettings();
  const scenery = new Scenery(stage, frame, session, view);
  const page: Page = { stage, frame, session, view, scenery, loop: new FrameLoop(stage, scenery, session, view) };

  const overlays = addPlannerOverlays(page);
  addFlightOverlays(page);
  addSwarmOverlays(page);
  addDronePicker(page);
  addGestures(page);
  addFieldProbe(page, overlays.slice);
  addPins(page);
  addStageControls(page);

  const files = new Files(page);
  const links = new Links(page, files, field);
  const span = new TimeSpan(page);
  addHeader(page, files, links, addShortcuts(page, files));
  addTransport(page, span);
  addPlots(page, span);
  addOnDemand(page);
  byId('flight-side').append(
    ...verdictPanel(page, () => plugin.fieldBackend),
    overlayList(page, overlays),
    ...settingsForm(page),
    savePanel(files),
    displayPanel(page),
    fieldPanel(page, plugin, links),
  );
  await links.follow();
}

start().catch((error: unknown) => {
  byId('loading').hidden = true;
  showError(error);
});
