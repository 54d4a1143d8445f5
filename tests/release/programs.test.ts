import { test } from 'vitest';

// Each asserts as it runs. `tsc --noEmit` checks the types that they use.
test.each(['planner', 'simulation', 'babylon'])('a program of 0.1.0 runs: %s', async (name) => {
  await import(`./0.1.0/programs/${name}.ts`);
});
