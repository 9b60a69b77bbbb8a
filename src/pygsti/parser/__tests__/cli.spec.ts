import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parseDataSet } from '..';

const root = resolve(__dirname, '../../../..');
const folder = mkdtempSync(join(tmpdir(), 'tierlab-gst-'));
const installed = join(folder, 'node_modules', 'tierlab');
const bin = join(installed, 'bin', 'tierlab-gst.js');
const DATA = '## Columns = 0 count, 1 count\nGa 1 0\nGb 0 0\nGa 3 4.5\n';

const node = (...args: string[]) =>
  spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });

function write(name: string, text: string): string {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), text);
  return name;
}

beforeAll(() => {
  cpSync(join(root, 'bin'), join(installed, 'bin'), { recursive: true });
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');
  const outDir = join(installed, 'dist', 'gst');
  const args = [tsc, '-p', 'tsconfig.gst.json', '--noCheck', '--outDir', outDir];
  execFileSync(process.execPath, args, { cwd: root });
}, 120_000);

afterAll(() => rmSync(folder, { recursive: true }));

it('prints JSON, with warnings on standard error', () => {
  const { status, stdout, stderr } = node(bin, 'data', write('data.txt', DATA));
  expect([status, JSON.parse(stdout)]).toEqual([0, parseDataSet(DATA)]);
  expect(stderr).toMatch(/^data.txt: line 3: warning: skipped/);
});

it.each([
  ['data --summary', DATA, '{"rows":1,"counts":8.5}\n'],
  ['model --summary', 'BASIS: pp 4\nPREP: rho\nStateVec\n1 0', '{"rows":1,"counts":0}\n'],
  ['circuit --expand --num-lines 1', '(Ga)\n', '{"layers":["Ga"],"lines":[0]}\n'],
  ['list --line-labels 0,Q1', 'Ga', '[\n{"layers":["Ga"],"lines":[0,"Q1"]}]\n'],
  [
    'data --csv --keep-separate --keep-zero-lines --drop-zero-counts',
    DATA,
    'circuit,0 count,1 count\r\nGa,1,\r\nGb,,\r\nGa@(*)@1,3,4.5\r\n'
  ]
])('runs %s', (command, text, output) => {
  expect(node(bin, ...command.split(' '), write('file.txt', text)).stdout).toBe(output);
});

it('finds the Lookup file beside the data', () => {
  write('run/sub/names.txt', 'f GaGb');
  const file = write('run/data.txt', '## Lookup = sub\\names.txt\nS<f> 0:1');
  expect(JSON.parse(node(bin, 'data', file).stdout).rows[0].circuit.layers).toEqual(['Ga', 'Gb']);
});

it('fails with a message and no output', () => {
  const failures: [string[], number, string][] = [
    [
      ['data', write('bad.txt', 'Ga 0:1\nGb 0:x')],
      1,
      'bad.txt: line 2, column 6: expected a count'
    ],
    [['list', write('big.txt', 'Ga^1000000\n'.repeat(99))], 1, 'big.txt: line 51'],
    [['data', 'absent.txt'], 1, 'absent.txt: there is no such file'],
    [['table', 'bad.txt'], 2, 'KIND is one of circuit, list']
  ];
  for (const [args, code, message] of failures) {
    const { status, stdout, stderr } = node(bin, ...args);
    expect([status, stdout, stderr.slice(0, message.length)]).toEqual([code, '', message]);
  }
});

it('stops quietly when its reader leaves', async () => {
  const file = write('long.txt', 'Ga^1000\n'.repeat(5000));
  const child = spawn(process.execPath, [bin, 'list', file], { cwd: folder });
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await once(child, 'exit')).toEqual([0, null]);
});

it('says how to build it', () => {
  cpSync(join(root, 'bin'), join(folder, 'clone', 'bin'), { recursive: true });
  const { status, stderr } = node(join('clone', 'bin', 'tierlab-gst.js'), '--help');
  expect([status, stderr]).toEqual([1, expect.stringContaining('npm run build:gst')]);
});

it('is a library for both kinds of Node module', () => {
  const use = "console.log(parseCircuit('Ga^2').layers.length)";
  const esm = write('use.mjs', `import { parseCircuit } from 'tierlab/gst'; ${use}`);
  const cjs = write('use.cjs', `const { parseCircuit } = require('tierlab/gst'); ${use}`);
  expect([node(esm).stdout, node(cjs).stdout]).toEqual(['2\n', '2\n']);
});
