// Builds the wheel, installs it in a new environment outside the checkout with no Node on the path, and uses it there.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { install } from './install.mjs';
import { isWindows, playwright, python, root, run, venv, venvBin } from './tools.mjs';

export function checkWheel() {
  const place = fs.mkdtempSync(path.join(os.tmpdir(), 'tierlab-wheel-'));
  const moved = file => path.join(place, 'env', path.relative(venv, file));
  const pip = ['-m', 'pip', '--quiet', '--disable-pip-version-check'];
  run(python, [...pip, 'wheel', '--no-deps', '--wheel-dir', place, root]);
  const wheel = path.join(place, fs.readdirSync(place)[0]);
  run(python, ['-m', 'venv', path.join(place, 'env')]);
  install(moved(python), [wheel]); // For its dependencies. pip then installs it again, as a user would.

  const bare = { cwd: place, env: { ...process.env, PATH: moved(venvBin), PYTHONPATH: '' } };
  const program = name => path.join(moved(venvBin), isWindows ? `${name}.exe` : name);
  run(moved(python), [...pip, 'install', '--force-reinstall', '--no-deps', wheel], bare);
  run(program('tierlab'), ['init', 'new project'], bare);
  run(program('tierlab'), ['check', 'new project'], bare);
  const listing =
    'import subprocess, sys; subprocess.run(sys.argv[1:], stderr=sys.stdout, check=True)';
  const listed = run(moved(python), ['-c', listing, program('jupyter'), 'labextension', 'list'], {
    ...bare,
    stdio: ['ignore', 'pipe', 'inherit'],
    encoding: 'utf8'
  });
  if (!/tierlab v\S+ .*enabled.*OK/.test(listed)) {
    console.error(`JupyterLab does not list tierlab as OK:\n${listed}`);
    process.exit(1);
  }
  playwright(['test', '--project=tests', '--grep=@installed', '--output=test-results/wheel'], {
    env: { ...process.env, TIERLAB_TEST_PYTHON: moved(python) }
  });
  fs.rmSync(place, { recursive: true, force: true, maxRetries: 5 });
}
