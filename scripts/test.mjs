// `npm test`: set up, then run every check. Name stages to run only those: `npm test -- lint python`.
// What follows `python` or `windows` alone goes to pytest: `npm test -- windows tests/cli -k find`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setUp, setUpBrowser, setUpCollaboration } from './setup.mjs';
import { playwright, python, run, tool } from './tools.mjs';
import { checkWheel } from './wheel.mjs';
import { testOnWindows } from './windows.mjs';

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
    node(tool('typescript', 'tsc'), '--project', 'tsconfig.test.json');
  },
  unit() {
    node(tool('vitest'), 'run');
  },
  python(args) {
    module('pytest', '--quiet', '--numprocesses=2', ...args);
  },
  browser() {
    playwright(['test', '--project=tests', '--grep-invert=@installed']);
  },
  wheel() {
    checkWheel();
  },
  windows(args) {
    testOnWindows(args);
  }
};

/** In a process of its own, with its output held back until it ends. Gives whether it passed. */
async function runApart(name) {
  const [start, output] = [Date.now(), []];
  const stage = spawn(process.execPath, [process.argv[1], '--prepared', name]);
  [stage.stdout, stage.stderr].forEach(stream => stream.on('data', chunk => output.push(chunk)));
  const [status] = await once(stage, 'close');
  const seconds = Math.round((Date.now() - start) / 1000);
  console.log(`\n== ${name}\n${Buffer.concat(output)}`);
  console.log(`== ${name} ${status === 0 ? 'passed' : 'FAILED'} in ${seconds} s`);
  return status === 0;
}

/** Two at a time. The browser's tests take longest, and so start first. */
async function runAll(names) {
  console.log(`\n== Running ${names.join(', ')}. Each reports when it ends.`);
  const failed = [];
  const waiting = [...new Set([...names.filter(name => name === 'browser'), ...names])];
  const lanes = [1, 2].map(async () => {
    while (waiting.length) {
      const name = waiting.shift();
      if (!(await runApart(name))) {
        failed.push(name);
      }
    }
  });
  await Promise.all(lanes);
  console.log(failed.length ? `\n== FAILED: ${failed.join(', ')}` : '\n== All passed');
  process.exitCode = failed.length ? 1 : 0;
}

const given = process.argv.slice(2).filter(word => word !== '--prepared');
const isStage = word => Object.hasOwn(stages, word);
const forPytest =
  ['python', 'windows'].includes(given[0]) && !isStage(given[1]) ? given.splice(1) : [];
const wanted = given.length ? given : Object.keys(stages).filter(name => name !== 'windows');
if (!wanted.every(isStage)) {
  console.error(`The stages are: ${Object.keys(stages).join(', ')}.`);
  process.exit(2);
}
if (!process.argv.includes('--prepared')) {
  setUp('dev');
  if (wanted.includes('browser') || wanted.includes('wheel')) {
    setUpBrowser();
  }
  if (wanted.includes('browser')) {
    setUpCollaboration();
  }
}
await (wanted.length > 1 ? runAll(wanted) : stages[wanted[0]](forPytest));
