import { pinned } from '../release/stored.js';
import { finish, visit } from './page-driver.js';
import { drop, expect, test } from './page-fixture.js';

const { stored, storedJson } = pinned('0.1.0');

test('a link and a record of 0.1.0 open, and name their release', async ({ page }) => {
  // Another hash, so that it differs whether or not this release flies as 0.1.0 did.
  const link = storedJson('links.json').data.replace(/hash=\w+/, 'hash=0');
  await visit(page, `${link.slice(1)}&field=cpu&quality=lowest&paused=1`);
  const check = page.locator('#link-check');
  await expect(check).toHaveText(/flown by another release \(0\.1\.0;.*may differ/);
  await finish(page);
  await expect(check).toHaveText(/flown by another release \(0\.1\.0;.*differs/);
  await drop(page, 'record.json', stored('record.json'));
  await expect(check).toHaveText(/From a record flown by another release \(0\.1\.0;/);
});
