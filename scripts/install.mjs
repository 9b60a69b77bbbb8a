// Installs Python packages. As a program: `node scripts/install.mjs PYTHON REQUIREMENT...`.
import { fileURLToPath } from 'node:url';
import { python, run, succeeds } from './tools.mjs';

// The extension is built by a step of its own, and the package's build hook would do it all again.
const env = { ...process.env, SKIP_JUPYTER_BUILDER: '1', UV_NATIVE_TLS: '1' };

const hasUv = () =>
  succeeds(python, ['-c', 'import uv']) || succeeds(python, ['-m', 'pip', 'install', 'uv']);

/** uv takes seconds where pip takes minutes. It does not read pip's settings, so a site's own index is left to pip. */
function mayUseUv() {
  const settings = run(python, ['-m', 'pip', 'config', 'list'], { stdio: 'pipe' });
  return !/index/.test(settings) && hasUv();
}

/** For another system's packages, which pip cannot choose. */
export function installWithUv(args) {
  hasUv();
  run(python, ['-m', 'uv', 'pip', 'install', '--quiet', '--python', python, ...args], { env });
}

/** Without `compiles`, each module is compiled when it is first imported. */
export function install(interpreter, requirements, { compiles = false } = {}) {
  const uv = ['-m', 'uv', 'pip', 'install', '--python', interpreter];
  const pip = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check'];
  if (compiles) {
    uv.push('--compile-bytecode');
  } else {
    pip.push('--no-compile');
  }
  if (!(mayUseUv() && succeeds(python, [...uv, ...requirements], { env }))) {
    run(interpreter, [...pip, ...requirements], { env });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  install(process.argv[2], process.argv.slice(3), { compiles: true });
}
