import { readFileSync } from 'node:fs';
import { importMap } from '../../src/formats/import-map.js';
import { decodeLink } from '../../src/formats/link.js';
import { model, world } from '../formats/fixtures.js';
import { dracoFile, meshoptFile } from '../formats/packed-gltf.js';
import { button } from './page-driver.js';
import { drop, expect, openGlade, test } from './page-fixture.js';

function withBufferInside([json, data]) {
  json.buffers[0].uri = `data:application/octet-stream;base64,${Buffer.from(data).toString('base64')}`;
  return Buffer.from(JSON.stringify(json));
}

test('maps whose readers are loaded on demand give the levels that the command line makes', async ({ page }) => {
  const files = {
    'draco.gltf': withBufferInside(await dracoFile()),
    'meshopt.gltf': withBufferInside(await meshoptFile('EXT_meshopt_compression')),
    'crate.world': world(model('a', '<box><size>1 2 3</size></box>', ['<pose>1 2 0 0.1 0.2 0.5</pose>'])),
    'steps.laz': readFileSync('tests/formats/data/steps-format-6.laz'),
  };
  const expectLevel = async (name, options) => {
    const { level } = await importMap(files[name], name, options);
    await expect.poll(() => decodeLink(page.url()).level).toEqual(level);
  };
  await openGlade(page);
  for (const name of Object.keys(files)) {
    await drop(page, name, files[name]);
    await expectLevel(name, {});
  }
  await button(page, 'No ground').click();
  await expectLevel('steps.laz', { ground: 'none' });
});
