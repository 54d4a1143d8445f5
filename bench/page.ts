// npx tsx bench/page.ts, after npm run build: what a frame of 2,000 trees costs, and what the first frame loads.
// It takes about half a minute. Draw calls are counted but not made and the page is not painted, so that a software
// renderer does not hold the frames back.
import { gzipSync } from 'node:zlib';
import { chromium, type Page } from '@playwright/test';
import { spyOnFrames } from '../tests/browser/page-spy.js';
import { chromiumLaunchOptions } from '../tools/chromium.js';
import serveSite from '../tools/serve-site.js';

/** The first level, with 126 m × 160 m of trees at 0.1 a m². */
const BIG_FOREST = 'level=forest&set=forest.margin=53&quality=high&field=cpu';
const EVERY_OVERLAY = 'tree,plan,trail,fallback,field,voxels,sensor,shapes,clearance,wind';
const FLIGHTS = {
  'known map, default overlays': BIG_FOREST,
  'lidar and wind, every overlay': `${BIG_FOREST}&set=sensor.type=lidar&set=wind.gust=1&overlays=${EVERY_OVERLAY}`,
};

const stopServer = await serveSite();
const browser = await chromium.launch(chromiumLaunchOptions());

async function open(): Promise<Page> {
  const page = await browser.newPage({ baseURL: process.env.SITE_URL, viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(180_000);
  // tsx wraps named functions in a helper of its own.
  await page.addInitScript(`const __name = (f) => f; (${spyOnFrames})(); spy.dry = true;`);
  await page.addInitScript(`
    WebGL2RenderingContext.prototype.clear = () => {};
    addEventListener('DOMContentLoaded', () => (document.body.style.visibility = 'hidden'));`);
  return page;
}

const flownTo = (page: Page, seconds: number): Promise<unknown> =>
  page.waitForFunction(`parseFloat(document.getElementById('clock')?.textContent) >= ${seconds}`, null, {
    polling: 250,
  });

async function firstFrame(): Promise<void> {
  const page = await open();
  const urls = new Set<string>();
  page.context().on('request', (request) => urls.add(request.url()));
  await page.goto('./#paused=1&quality=high');
  await page.waitForFunction(`spy.frames > 0 && !document.querySelector('[aria-busy=true]')`);
  await page.close();
  for (const ending of ['.js', '.wasm']) {
    const files = [...urls].filter((url) => url.endsWith(ending));
    const bodies = await Promise.all(files.map(async (url) => (await fetch(url)).arrayBuffer()));
    const bytes = bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
    console.log(`First frame, workers included: ${(bytes / 1000).toFixed(0)} kB gzipped in ${files.length} ${ending}`);
  }
}

interface ProfileNode {
  id: number;
  callFrame: { functionName: string };
  hitCount?: number;
  children?: number[];
}

/** The share of a profile's script in which Babylon renders for a camera. Our observers there do not count. */
function renderingShare(nodes: ProfileNode[]): number {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const childrenOf = (node: ProfileNode): ProfileNode[] => (node.children ?? []).map((id) => byId.get(id)!);
  const samples = (some: ProfileNode[]): number =>
    some.reduce((sum, node) => sum + (node.hitCount ?? 0) + samples(childrenOf(node)), 0);
  const script = childrenOf(nodes[0]).filter(({ callFrame }) => !callFrame.functionName.startsWith('('));
  const rendering = nodes
    .filter(({ callFrame }) => callFrame.functionName === '_renderForCamera')
    .flatMap(childrenOf)
    .filter(({ callFrame }) => callFrame.functionName !== 'notifyObservers');
  return samples(rendering) / samples(script);
}

async function frames(name: string, fragment: string): Promise<void> {
  const page = await open();
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const sample = async (): Promise<{ frames: number; seconds: number; at: number }> => {
    const { metrics } = await devtools.send('Performance.getMetrics');
    const seconds = metrics.find((metric) => metric.name === 'ScriptDuration')!.value;
    return { frames: await page.evaluate<number>('spy.frames'), seconds, at: performance.now() };
  };
  await page.goto(`./#${fragment}`);
  await flownTo(page, 2);
  const before = await sample();
  await flownTo(page, 7);
  const after = await sample();
  await devtools.send('Profiler.enable');
  await devtools.send('Profiler.start');
  await flownTo(page, 11);
  const share = renderingShare((await devtools.send('Profiler.stop')).profile.nodes);
  const count = after.frames - before.frames;
  const ms = (1000 * (after.seconds - before.seconds)) / count;
  const rate = (1000 * count) / (after.at - before.at);
  const calls = await page.evaluate('spy.drawCalls');
  console.log(
    `2,000 trees, ${name}: ${calls} draw calls, ${ms.toFixed(2)} ms of main-thread script a frame, ` +
      `${(ms * (1 - share)).toFixed(2)} ms without Babylon's rendering ` +
      `(CPU time; ${count} frames at ${rate.toFixed(0)} a second)`,
  );
  await page.close();
}

try {
  await firstFrame();
  for (const [name, fragment] of Object.entries(FLIGHTS)) await frames(name, fragment);
} finally {
  await browser.close();
  stopServer();
}
