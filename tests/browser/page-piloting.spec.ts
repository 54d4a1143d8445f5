import { nodeHavok } from '../../src/cli/node-havok.js';
import { readRecord, recordTrace } from '../../src/sim/record/record.js';
import { replay } from '../../src/sim/record/replay.js';
import { button } from './page-driver.js';
import { expect, openGlade, save, seconds, test } from './page-fixture.js';

test('keys and a gamepad fly the drone, the planner guards it, and the record replays', async ({ page }) => {
  const obstacles = [
    { type: 'ground', z: 0 },
    { type: 'box', min: [-3, -3, 0], max: [3, -2, 3] },
  ];
  await openGlade(page, { obstacles }, 'field=cpu&camera=top&overlays=');
  const flyFor = async (time) => {
    const until = (await seconds(page)) + time;
    await expect.poll(() => seconds(page), { timeout: 60_000, intervals: [100] }).toBeGreaterThan(until);
  };
  await button(page, 'Fly it yourself').click();
  await expect(page.locator('#piloting small')).toBeVisible();
  await page.keyboard.down('w');
  await flyFor(2);
  await page.keyboard.up('w');
  await page.evaluate(
    () => (navigator.getGamepads = () => [{ mapping: 'standard', axes: [0.6, 0.05, 0, 0], buttons: [] }]),
  );
  await flyFor(1);
  await page.evaluate(
    () => (navigator.getGamepads = () => [{ mapping: 'standard', axes: [0, 0, 0, 0], buttons: [{ pressed: true }] }]),
  );
  await expect(page.locator('#readout .status')).toHaveText('Landed', { timeout: 60_000 });
  await page.evaluate(() => delete navigator.getGamepads);
  await button(page, 'Pause').click();
  const record = readRecord(await save(page, 'Record'));
  const [x, y, z] = recordTrace(record).at(-1).position;
  expect([x > 1, y > -3.7, y < -3.2, z < 0.25]).toEqual([true, true, true, true]);
  expect((await replay(record, { havok: nodeHavok })).same).toBe(true);
});
