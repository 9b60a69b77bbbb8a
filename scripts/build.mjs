// Compiles src/ and bundles it into tierlab/labextension/. Options: --production, --watch.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { isWindows, onPath, root, run, tool, venvBin } from './tools.mjs';

const inVenv = path.join(venvBin, isWindows ? 'jupyter-builder.exe' : 'jupyter-builder');
// When pip builds a wheel there is no .venv, and it puts the builder on the path.
const builder = fs.existsSync(inVenv) ? inVenv : (onPath('jupyter-builder') ?? 'jupyter-builder');
const tsc = tool('typescript', 'tsc');
const isProduction = process.argv.includes('--production');

if (isProduction) {
  fs.rmSync(path.join(root, 'lib'), { recursive: true, force: true });
}
run(process.execPath, [tsc]);
run(process.execPath, [tsc, '--project', 'tsconfig.gst.json']);
if (process.argv.includes('--watch')) {
  spawn(process.execPath, [tsc, '--watch', '--preserveWatchOutput'], {
    cwd: root,
    stdio: 'inherit'
  });
  spawn(builder, ['watch', '.'], { cwd: root, stdio: 'inherit' });
} else {
  run(builder, ['build', ...(isProduction ? [] : ['--development', 'True']), '.']);
}
