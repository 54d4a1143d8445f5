import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The stored programs of tests/release import the package by its name.
  resolve: { tsconfigPaths: true },
  test: {
    include: ['tests/**/*.test.ts'],
    maxWorkers: '100%',
    // A worker keeps its modules from file to file, so the planner is loaded and compiled once.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
