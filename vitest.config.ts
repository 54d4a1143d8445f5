import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The stored programs of tests/release import the package by its name.
  resolve: { tsconfigPaths: true },
  test: { include: ['tests/**/*.test.ts'], maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 },
});
