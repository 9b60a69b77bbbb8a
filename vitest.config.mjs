import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['src/**/__tests__/*.spec.{ts,tsx}'], testTimeout: 60_000 }
});
