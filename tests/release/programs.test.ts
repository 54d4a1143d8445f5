import { describe, test } from 'vitest';
import { RELEASES } from './stored.js';

describe.each(RELEASES)('release $release', ({ release }) => {
  // Each asserts as it runs. `tsc --noEmit` checks the types that they use.
  test.each(['planner', 'simulation', 'babylon'])('a program runs: %s', async (name) => {
    await import(`./${release}/programs/${name}.ts`);
  });
});
