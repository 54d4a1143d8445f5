import { defineConfig } from '@playwright/test';
import { chromiumLaunchOptions } from '../../tools/chromium.js';

export default defineConfig({
  testMatch: '*.spec.ts',
  globalSetup: './install.ts',
  outputDir: process.env.TEST_RESULTS ?? '../../test-results/package',
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 120_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { viewport: { width: 480, height: 300 }, launchOptions: chromiumLaunchOptions() },
});
