import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { serveFolder } from '../src/cli/static-server.js';

const SUB_PATH = 'some/sub-path/';

/**
 * Serves the built site (`SITE_DIR`, or dist/site) from a sub-path of a plain static server on loopback (`SITE_PORT`,
 * or any free port), and puts its address in `SITE_URL`. It returns the function that stops it.
 */
export default async function serveSite(): Promise<() => void> {
  const site = process.env.SITE_DIR ?? fileURLToPath(new URL('../dist/site', import.meta.url));
  const root = mkdtempSync(join(tmpdir(), 'std-trees-site-'));
  if (existsSync(site)) cpSync(site, join(root, SUB_PATH), { recursive: true });
  else console.warn(`There is no site in ${site}, so tests of the page will fail: run \`npm run build\` first.`);
  const server = await serveFolder(root, Number(process.env.SITE_PORT ?? 0));
  process.env.SITE_URL = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${SUB_PATH}`;
  return () => {
    server.close();
    server.closeAllConnections();
    rmSync(root, { recursive: true, force: true });
  };
}
