// `npm start`: set up, and open JupyterLab on a working copy of the example. Options go to JupyterLab.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setUp } from './setup.mjs';
import { isRoot, python, root, venvBin } from './tools.mjs';

setUp('example');

const playground = path.join(root, 'playground');
if (!fs.existsSync(playground)) {
  fs.cpSync(path.join(root, 'examples', 'catalysts'), playground, { recursive: true });
}

const { DISPLAY, WAYLAND_DISPLAY, PATH } = process.env;
const hasDesktop = process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY;
const options = [...(isRoot ? ['--allow-root'] : []), ...(hasDesktop ? [] : ['--no-browser'])];
console.log(`\n== Opening ${playground}. Delete that folder to start afresh.`);
const lab = spawn(
  python,
  ['-m', 'tierlab', 'lab', playground, ...new Set([...options, ...process.argv.slice(2)])],
  {
    stdio: 'inherit',
    env: { ...process.env, PATH: `${venvBin}${path.delimiter}${PATH}` }
  }
);
// Ctrl+C reaches JupyterLab directly, and it asks before it stops.
process.on('SIGINT', () => {});
process.on('SIGTERM', () => lab.kill());
lab.on('exit', code => process.exit(code ?? 1));
