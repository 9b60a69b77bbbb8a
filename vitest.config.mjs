import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import { defineConfig } from 'vitest/config';

const { dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));

const BLANK_ICON = '<svg xmlns="http://www.w3.org/2000/svg"/>';

/** Vite bundles for a browser. This has it keep Node's own modules, and blank the icons that Node cannot import. */
const forNode = {
  name: 'for-node',
  setup(build) {
    const js = "const require = (await import('node:module')).createRequire(import.meta.url);";
    build.initialOptions.banner = { js };
    build.onResolve({ filter: /^[\w:]+$/ }, ({ path }) =>
      isBuiltin(path) ? { external: true } : null
    );
    build.onResolve({ filter: /\.svg$/ }, () => ({ path: 'icon', namespace: 'blank' }));
    build.onLoad({ filter: /^/, namespace: 'blank' }, () => ({
      contents: BLANK_ICON,
      loader: 'text'
    }));
  }
};

/** JupyterLab's packages are written for a bundler, and Node cannot load them as they are. */
const bundling = {
  enabled: true,
  include: Object.keys(dependencies).filter(name => /^@(jupyterlab|lumino)/.test(name)),
  exclude: ['react-dom'],
  esbuildOptions: { plugins: [forNode] }
};

// Loading takes longer than most files' tests, so they share one process.
const poolOptions = { forks: { singleFork: true, isolate: false } };
const shared = { poolOptions, testTimeout: 60_000 };

export default defineConfig({
  test: {
    poolOptions,
    projects: [
      { test: { name: 'logic', include: ['src/**/__tests__/*.spec.ts'], ...shared } },
      {
        test: {
          name: 'views',
          include: ['src/**/__tests__/*.spec.tsx'],
          ...shared,
          environment: 'jsdom',
          setupFiles: ['src/__tests__/harness/browser.ts'],
          env: { TZ: 'America/New_York' },
          alias: { tslib: 'tslib/tslib.es6.js' },
          deps: { optimizer: { web: bundling } }
        }
      }
    ]
  }
});
