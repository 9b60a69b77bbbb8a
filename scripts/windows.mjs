// Runs pytest in Windows' own CPython, under Wine. Setting that up needs Linux on x86-64, and micromamba.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { installWithUv } from './install.mjs';
import { installFromSystem, step } from './setup.mjs';
import { onPath, root, run } from './tools.mjs';

// From 3.12 on, Python calls functions that Wine 8 lacks.
const VERSION = '3.11';
const HOME = '.venv/windows';
const pythonFolder = path.join(root, HOME, 'python');
const packages = path.join(pythonFolder, 'Lib', 'site-packages');

const env = {
  ...process.env,
  WINEPREFIX: path.join(root, HOME, 'wine'),
  WINEDEBUG: '-all',
  // No dialogs, and nothing added to the desktop's menus. numpy needs Microsoft's own C library.
  WINEDLLOVERRIDES: 'mscoree=;mshtml=;winedbg.exe=;winemenubuilder.exe=;ucrtbase=n,b',
  LC_ALL: 'C.UTF-8'
};

function requirePrograms() {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    console.error('This stage needs Linux on x86-64. On Windows, run `npm test -- python`.');
    process.exit(1);
  }
  if (!onPath('wine') || !onPath('ld')) {
    installFromSystem('Wine', ['--no-install-recommends', 'wine64', 'wine', 'binutils']);
  }
  const missing = ['wine', 'ld', 'micromamba'].filter(name => !onPath(name));
  if (missing.length) {
    console.error(`This stage needs ${missing.join(' and ')} on the path. Install that first.`);
    process.exit(1);
  }
}

function installPython() {
  fs.rmSync(pythonFolder, { recursive: true, force: true });
  const source = ['--platform', 'win-64', '--override-channels', '--channel', 'conda-forge'];
  run('micromamba', ['create', '-qy', '--prefix', pythonFolder, ...source, `python=${VERSION}`]);
  // Packages written in Rust ask this library for random numbers, and Wine 8 lacks it.
  const exported = path.join(pythonFolder, 'random.def');
  fs.writeFileSync(exported, 'EXPORTS\nProcessPrng=advapi32.SystemFunction036\n');
  const library = path.join(pythonFolder, 'bcryptprimitives.dll');
  run('ld', ['-m', 'i386pep', '--shared', '-e', '0', '-o', library, exported]);
}

function installPackages() {
  const target = ['--python-platform', 'windows', '--python-version', VERSION];
  installWithUv([...target, '--target', packages, '--editable', '.[dev]']);
  // The editable install has the checkout's path as Linux spells it.
  fs.writeFileSync(path.join(packages, 'checkout.pth'), path.relative(packages, root));
  for (const data of ['etc', 'share']) {
    fs.cpSync(path.join(packages, data), path.join(pythonFolder, data), { recursive: true });
  }
}

export function testOnWindows(args) {
  requirePrograms();
  step("Installing Windows' Python", `${HOME}/python/.tierlab`, [], installPython);
  step('Installing its packages', `${HOME}/python/.packages`, ['pyproject.toml'], installPackages);
  step('Setting Wine up', `${HOME}/wine/.tierlab`, [], () =>
    run('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' })
  );
  // Each operation on a file is slow there, and one test that runs out of time ends the whole run.
  const options = ['--quiet', '--timeout=1800', ...args];
  const pytest = [path.join(pythonFolder, 'python.exe'), '-m', 'pytest', ...options];
  // Python does not start there unless its output goes to a real pipe, which Node does not make.
  const piped = ['-o', 'pipefail', '-c', 'wine "$@" </dev/null 2>&1 | cat', 'bash', ...pytest];
  process.exitCode = spawnSync('bash', piped, { cwd: root, env, stdio: 'inherit' }).status ?? 1;
}
