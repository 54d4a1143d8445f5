import { SceneInstrumentation } from '@babylonjs/core/Instrumentation/sceneInstrumentation.js';
import { element, fold, labelled, select, setText } from '../dom.js';
import type { Page } from '../page.js';
import { QUALITIES, type ViewChoices } from '../view-settings.js';

/** The choice of quality, and what the scene costs. */
export function displayPanel({ stage, scenery, view, loop }: Page): HTMLElement {
  const { scene, engine } = stage;
  const quality = select(QUALITIES, (value) => view.change({ quality: value as ViewChoices['quality'] }));
  view.onChange.add(() => (quality.value = view.now.quality));
  const counters = new SceneInstrumentation(scene);
  const figures: Record<string, () => string | number> = {
    'Drawn at': () => QUALITIES[scenery.quality],
    'Draw calls': () => counters.drawCallsCounter.current,
    Meshes: () => scene.meshes.length,
    Materials: () => scene.materials.length,
    Textures: () => engine.getLoadedTexturesCache().length,
  };
  const rows = Object.entries(figures).map(([label, read]) => {
    const output = element('output', { ariaLive: 'off' });
    loop.onPanels.add(() => setText(output, String(read())));
    return labelled(label, output);
  });
  return fold('Display', false, labelled('Quality', quality), ...rows);
}
