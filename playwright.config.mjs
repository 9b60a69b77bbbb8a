import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/tools.mjs';

export default defineConfig({
  testDir: 'ui-tests',
  projects: [
    { name: 'tests', testIgnore: 'screenshots.spec.ts' },
    { name: 'screenshots', testMatch: 'screenshots.spec.ts' }
  ],
  outputDir: 'test-results/checkout',
  timeout: 120_000,
  expect: { timeout: 20_000 },
  workers: 1,
  forbidOnly: true,
  reporter: 'list',
  use: {
    viewport: { width: 1280, height: 860 },
    actionTimeout: 20_000,
    locale: 'en-GB',
    timezoneId: 'America/New_York',
    screenshot: 'only-on-failure',
    launchOptions: launchOptions()
  }
});
