// `npm test`: set up, then run every check. Name stages to run only those: `npm test -- lint python`.
import { setUp, setUpBrowser } from './setup.mjs';
import { playwright, python, run, tool } from './tools.mjs';
import { checkWheel } from './wheel.mjs';

const node = (...args) => run(process.execPath, args);
const module = (...args) => run(python, ['-m', ...args]);

const stages = {
  lint() {
    module('ruff', 'check');
    module('ruff', 'format', '--check');
    node(tool('eslint'), '--max-warnings=0');
    node(tool('prettier'), '--check', '--log-level=warn', '.');
    node(tool('stylelint'), 'style/**/*.css');
    node('scripts/generate.mjs', '--check');
  },
  types() {
    module('mypy');
    node(tool('typescript', 'tsc'));
  },
  unit() {
    node(tool('vitest'), 'run');
  },
  python() {
    module('pytest', '--quiet', '--numprocesses=2');
  },
  browser() {
    setUpBrowser();
    playwright(['test', '--project=tests', '--grep-invert=@installed']);
  },
  wheel() {
    setUpBrowser();
    checkWheel();
  }
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(stages);
if (!wanted.every(name => Object.hasOwn(stages, name))) {
  console.error(`The stages are: ${Object.keys(stages).join(', ')}.`);
  process.exit(2);
}
setUp('dev');
for (const name of wanted) {
  console.log(`\n== ${name}`);
  const start = Date.now();
  stages[name]();
  console.log(`== ${name} passed in ${Math.round((Date.now() - start) / 1000)} s`);
}
