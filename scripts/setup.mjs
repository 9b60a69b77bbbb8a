// Brings a checkout to a working state. Each step is skipped if what it depends on has not changed.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { install } from './install.mjs';
import {
  findChromium,
  isRoot,
  onPath,
  playwright,
  python,
  root,
  run,
  succeeds,
  venv
} from './tools.mjs';

function fingerprint(sources) {
  const hash = createHash('sha256').update(root);
  for (const source of sources.map(name => path.join(root, name))) {
    const files = fs.statSync(source).isDirectory()
      ? fs.readdirSync(source, { recursive: true }).map(name => path.join(source, name))
      : [source];
    const counts = file => fs.statSync(file).isFile() && !file.includes('__tests__');
    for (const file of files.sort().filter(counts)) {
      hash.update(file).update(fs.readFileSync(file));
    }
  }
  return hash.digest('hex');
}

/** The stamp lies inside what the step makes, so deleting that makes the step run again. */
export function step(title, stamp, sources, action) {
  const file = path.join(root, stamp);
  if (!fs.existsSync(file) || fs.readFileSync(file, 'utf8') !== fingerprint(sources)) {
    console.log(`\n== ${title}`);
    action();
    fs.writeFileSync(file, fingerprint(sources));
  }
}

function makeVenv() {
  const isNewEnough = ['-c', 'import sys; sys.exit(sys.version_info < (3, 11))'];
  const candidates = [
    ['python3'],
    ['python'],
    ['py', '-3'],
    ['python3.13'],
    ['python3.12'],
    ['python3.11']
  ];
  const found = candidates.find(([name, ...args]) => succeeds(name, [...args, ...isNewEnough]));
  if (!found) {
    console.error(
      'tierlab needs Python 3.11 or later, and none is on the path. Install one first.'
    );
    process.exit(1);
  }
  run(found[0], [...found.slice(1), '-m', 'venv', '--clear', venv]);
}

/** `extras` is `example` or `dev`, from pyproject.toml. */
export function setUp(extras) {
  step('Installing the Node packages', 'node_modules/.tierlab', ['package-lock.json'], () => {
    const npm = process.env.npm_execpath;
    const args = ['ci', '--include=dev', '--no-audit', '--no-fund'];
    return npm ? run(process.execPath, [npm, ...args]) : run('npm', args);
  });
  if (!succeeds(python, ['-c', ''])) {
    makeVenv();
  }
  const sources = [
    'src',
    'style',
    'schema/settings',
    'package.json',
    'package-lock.json',
    'tsconfig.json'
  ];
  step('Building the extension', 'tierlab/labextension/.tierlab', sources, () => {
    if (!succeeds(python, ['-c', 'import jupyter_builder'])) {
      install(python, ['jupyter-builder']);
    }
    run(process.execPath, ['scripts/build.mjs', '--production']);
  });
  step('Installing the Python packages', `.venv/.tierlab-${extras}`, ['pyproject.toml'], () => {
    // pip would put a copy of the extension there, and would take the real one away through the link.
    fs.rmSync(installedExtension, { recursive: true, force: true });
    install(python, ['--editable', `.[${extras}]`], { compiles: extras === 'example' });
    run(python, ['-m', 'compileall', '-q', 'tierlab']);
  });
  linkExtension();
}

const installedExtension = path.join(venv, 'share', 'jupyter', 'labextensions', 'tierlab');

/** So that JupyterLab serves each new build. A junction needs no rights on Windows. */
function linkExtension() {
  fs.rmSync(installedExtension, { recursive: true, force: true });
  fs.mkdirSync(path.dirname(installedExtension), { recursive: true });
  fs.symlinkSync(path.join(root, 'tierlab', 'labextension'), installedExtension, 'junction');
}

/** It changes how every notebook is saved, so it lies apart, and only the test that is about it switches it on. */
export function setUpCollaboration() {
  const folder = path.join(venv, 'collaboration');
  step(
    'Installing jupyter-collaboration',
    '.venv/collaboration/.tierlab',
    ['pyproject.toml'],
    () => {
      fs.rmSync(folder, { recursive: true, force: true });
      install(python, ['--target', folder, 'jupyter-collaboration']);
    }
  );
}

/** Where that needs no password. The caller looks whether the program is there afterwards. */
export function installFromSystem(title, args) {
  if (isRoot && onPath('apt-get')) {
    console.log(`\n== Installing ${title}`);
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    succeeds('apt-get', ['update', '-qq'], { env });
    succeeds('apt-get', ['install', '-y', '-qq', ...args], { env });
  }
}

/** The Chromium on the path, else one from the system's packages, else Playwright's own. */
export function setUpBrowser() {
  if (!findChromium()) {
    installFromSystem('Chromium', ['chromium', 'fonts-dejavu-core']);
  }
  if (!findChromium()) {
    playwright(['install', 'chromium']);
  }
}
