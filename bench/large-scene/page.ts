import { createDronePlugin } from '../../src/exports/babylon.js';
import { measure } from './measure.js';

declare const performance: Performance & { measureUserAgentSpecificMemory(): Promise<{ bytes: number }> };

let longest = 0;
// It reports tasks of 50 ms or more.
new PerformanceObserver((list) =>
  list.getEntries().forEach(({ duration }) => (longest = Math.max(longest, duration))),
).observe({ type: 'longtask' });

Object.assign(globalThis, {
  figures: measure({
    create: createDronePlugin,
    worker: true,
    now: () => performance.now(),
    memory: async () => (await performance.measureUserAgentSpecificMemory()).bytes,
    async longestTask() {
      await new Promise((resolve) => setTimeout(resolve, 100));
      const found = longest;
      longest = 0;
      return found;
    },
  }),
});
