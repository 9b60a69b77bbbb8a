#!/usr/bin/env node
/* eslint-disable @typescript-eslint/no-require-imports -- CommonJS starts faster than modules. */
const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');

const root = dirname(__dirname);
const compiled = join(root, 'dist', 'gst', 'cli', 'main.js');

if (existsSync(compiled)) {
  require(compiled)
    .main(process.argv.slice(2))
    .then(code => (process.exitCode = code));
} else {
  console.error(`tierlab-gst is not built yet. In ${root}, run:\n\n  npm ci\n  npm run build:gst`);
  process.exitCode = 1;
}
