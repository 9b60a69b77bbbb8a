// What the other scripts share. Nothing here needs a shell, or a package to be installed.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
export const isWindows = process.platform === 'win32';
export const isRoot = process.getuid?.() === 0;
export const venv = path.join(root, '.venv');
export const venvBin = path.join(venv, isWindows ? 'Scripts' : 'bin');
export const python = path.join(venvBin, isWindows ? 'python.exe' : 'python');

// Packages are installed uncompiled, to save time. With this set, every process would compile them again.
delete process.env.PYTHONDONTWRITEBYTECODE;

/** Run a program in the checkout, and stop everything if it fails. */
export function run(program, args, options = {}) {
  const result = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (result.status !== 0) {
    console.error(`\nFailed: ${[program, ...args].join(' ')}\n${result.error?.message ?? ''}`);
    process.exit(result.status ?? 1);
  }
  return result.stdout;
}

export function succeeds(program, args, options = {}) {
  return spawnSync(program, args, { cwd: root, stdio: 'ignore', ...options }).status === 0;
}

/** The arguments with which Node runs a package's command. Its wrapper would need a shell on Windows. */
export function tool(name, command = name) {
  const folder = path.join(root, 'node_modules', name);
  const { bin } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  return path.join(folder, typeof bin === 'string' ? bin : bin[command]);
}

export function playwright(args, options) {
  run(process.execPath, [tool('@playwright/test', 'playwright'), ...args], options);
}

export function onPath(name) {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  return folders
    .map(folder => path.join(folder, isWindows ? `${name}.exe` : name))
    .find(file => fs.existsSync(file));
}

/** For Playwright. The flags stop Chromium from calling its maker's servers. */
export function launchOptions() {
  const features = ['gpu', 'quic', 'background-networking', 'component-update'];
  return { executablePath: findChromium(), args: features.map(name => `--disable-${name}`) };
}

export function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome', 'chrome'];
  return process.env.TIERLAB_CHROMIUM ?? names.map(onPath).find(Boolean);
}
