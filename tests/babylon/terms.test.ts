import { expect, test } from 'vitest';
import keepAway from '../../examples/keep-away.mjs';
import { createDronePlugin, InputError } from '../../src/exports/babylon.js';
import { fly, gap, hall } from '../sim/support.js';
import { emptyScene, v } from './scenes.js';

const EXAMPLE = new URL('../../examples/keep-away.mjs', import.meta.url);
const planner = { rests: true };

test("a term binds the added drone that has it, in the level's frame whatever the scene's units", async () => {
  const bounds = { min: v(-500, 0, -500), max: v(500, 300, 500) };
  const plugin = await createDronePlugin(emptyScene(true), { bounds, unitsPerMetre: 100 });
  const least = [Infinity, Infinity];
  for (const [i, terms] of [[], [EXAMPLE]].entries()) {
    const drone = await plugin.addDrone({ position: v(-400, 150, 20), planner, terms });
    drone.onTickObservable.add(({ vehicle }) => (least[i] = Math.min(least[i], gap(vehicle.position, [0, 0, 1.5]))));
    drone.flyTo(v(400, 150, 0));
  }
  await plugin.step(230);
  expect(least[0]).toBeLessThan(1);
  expect(least[1]).toBeGreaterThanOrEqual(3);
  expect(plugin.drones[1].position.x).toBeCloseTo(400, -1);
});

test('a level flies with a term as it does in the library', async () => {
  const level = hall({ start: { position: [2.2, 2.2, 1.5] }, goals: [{ position: [2.2, -2.2, 1.5] }], planner });
  const plugin = await createDronePlugin(emptyScene());
  const drone = await plugin.flyLevel(level, { terms: [EXAMPLE.href], draw: false });
  await plugin.step(250);
  const [free, kept] = [await fly(level), await fly(level, { terms: [keepAway] })];
  expect(drone.snapshot).toMatchObject({ outcome: 'reached', hash: kept.result.hash });
  expect(kept.result.hash).not.toBe(free.result.hash);
});

test.each([
  [EXAMPLE, 'terms: must be a list'],
  [[keepAway], 'terms[0]: must be the URL of a module'],
  [[EXAMPLE, './near.mjs'], 'terms[1]: "./near.mjs" is no URL'],
  [[new URL('missing.mjs', EXAMPLE)], 'missing.mjs: cannot load the term'],
  [[new URL('own-planner.mjs', EXAMPLE)], 'own-planner.mjs: a term must be an object'],
])('bad terms are refused: %#', async (terms, message) => {
  const plugin = await createDronePlugin(emptyScene());
  const error = await plugin.addDrone({ position: v(5, 1, 0), terms }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(plugin.drones).toEqual([]);
});
