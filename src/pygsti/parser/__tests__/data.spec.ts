import { describe, expect, it } from 'vitest';
import { parseDataSet, parseMultiDataSet, parseTimedDataSet, readDocument } from '..';
import type { DataOptions } from '..';
import { expectError } from './helpers';

const TWO = '## Columns = 0 count, 1 count\n';
const rowsOf = (text: string, options?: DataOptions) => parseDataSet(text, options).rows;
const countsOf = (text: string, options?: DataOptions) =>
  rowsOf(text, options).map(row => row.counts);
const warnedLines = (text: string) => readDocument('data', text).warnings.map(({ line }) => line);

describe('the header', () => {
  it('takes the comment up to the first blank line, and directives up to the first circuit', () => {
    const text =
      '#  cooldown 3\n## a = b = c\n### notes\n\n# late\n##Columns\t=\tb\tcount,a count\n' +
      'Ga 1 2\n## Columns = x count\nGb 3 4';
    expect(parseDataSet(text)).toMatchObject({
      comment: 'cooldown 3\n## notes',
      outcomes: ['a', 'b'],
      rows: [{ counts: { a: 2, b: 1 } }, { counts: { a: 4, b: 3 } }]
    });
  });

  it.each([
    ['## Outcomes = x\n## StdOutcomeQubits = 2', ['00', '01', '10', '11']],
    ['## Outcomes = z, p0:1\n## Columns = p0:1 count', ['z', 'p0:1']],
    ['## Columns = p0:1 count, p:2 count, 9 count, 10 count', ['10', '9', 'p:2', 'p0:1']],
    ['Ga z:0\nGb a:1 z:1', ['z', 'a']]
  ])('orders the outcomes of %j', (text, outcomes) => {
    expect(parseDataSet(text).outcomes).toEqual(outcomes);
  });

  it('reads the Lookup file, and locates a fault in it', () => {
    const text = '## Lookup = sub/d.txt\nS<f>[1:3]Ga 0:1';
    const files: Record<string, string> = { 'sub/d.txt': 'f Gb(Gc)^3' };
    const [row] = rowsOf(text, { readLookup: path => files[path] });
    expect(row.circuit.layers).toEqual(['Gc', 'Gc', 'Ga']);
    expectError(() => rowsOf(text, { readLookup: () => '\nf G^' }), '1:13', 'line 2, column 5');
    expectError(() => rowsOf(text), '1:13', 'readLookup');
  });
});

describe('count lines', () => {
  it('keeps counts exact', () => {
    expect(countsOf(`${TWO}Ga 16777217 0.1\nGb -- 1e2\nGc 123456789.123456789 +.5`)).toEqual([
      { 0: 16777217, 1: 0.1 },
      { 1: 100 },
      { 0: Number('123456789.123456789'), 1: 0.5 }
    ]);
  });

  it('multiplies frequencies and fills in what a total implies', () => {
    expect(countsOf('## Columns = count total, 0 frequency\nGa 40 0.25')).toEqual([
      { 0: 10, 1: 30 }
    ]);
    expect(countsOf('## Columns = 1 count, count total\nGa 3 10\nGb 3 --')).toEqual([
      { 0: 7, 1: 3 },
      { 1: 3 }
    ]);
  });

  it('skips lines without counts, and warns unless they are BAD', () => {
    const text = `${TWO}Ga\nGb BAD\nGc -- --\nGd 0 1e-10\nGe 5 BAD\nGf 0 1`;
    expect(countsOf(text)).toEqual([{ 0: 0, 1: 1 }]);
    expect(warnedLines(text)).toEqual([2, 4, 5]);
    const kept = countsOf(text, { ignoreZeroCountLines: false, recordZeroCounts: false });
    expect(kept).toEqual([{}, {}, {}, { 1: 1e-10 }, {}, { 1: 1 }]);
  });

  it('says once that it drops extra values', () => {
    expect(warnedLines(`${TWO}Ga 1 2\nGb 1 2 3\nGc 1 2 3`)).toEqual([3]);
  });

  it.each<[string, unknown]>([
    ['\'a\': 1, "b": [True, None, (2,), (3)],', { a: 1, b: [true, null, [2], 3] }],
    ["{1: {'x': -2.5e1}, 'é#': 'it\\'s\\n\\x41'}", { 1: { x: -25 }, 'é#': "it's\nA" }],
    ["'__proto__': 0x10", JSON.parse('{"__proto__": 16}')],
    ['{}', undefined]
  ])('reads the aux %s', (written, aux) => {
    expect(rowsOf(`Ga 0:1# ${written}`)[0].aux).toEqual(aux);
    expect(warnedLines(`Ga 0:1# ${written}`)).toEqual([]);
  });

  it.each(['5', 'drifted', "'a': print(1)", "{'a': 1", `'a': ${'['.repeat(9999)}`])(
    'warns of other text after # (%#)',
    text => {
      expect(rowsOf(`Ga 0:1 # ${text}`)[0]).not.toHaveProperty('aux');
      expect(warnedLines(`Ga 0:1 # ${text}`)).toEqual([1]);
    }
  );

  it.each([
    [`${TWO}Ga 1 -5`, '2:6', 'not negative'],
    [`${TWO}Ga 1 nan`, '2:6', 'a number'],
    [`${TWO}Ga 1 2,5`, '2:6', 'a number'],
    [`${TWO}\n  Ga 1`, '3:7', 'expected 2 values'],
    [`${TWO}GaGb^ 1 2`, '2:6', 'a whole number'],
    [`${TWO}MzGa 1 2`, '2:3', 'after a measurement'],
    [`${TWO}Ga^600000Gb^600000 1 2`, '2:1', '1,000,000 layers'],
    ['## Columns = 0 count, 0 frequency', '1:23', 'a repeat'],
    ['## Columns = 0 count, volts', '1:23', "'<outcome> count'"],
    ['## Columns = A 0 count, A count total', '1:25', 'multi data set'],
    ['## Columns = 0 frequency\nGa 0.5', '2:4', 'count total'],
    ['## Columns = 0 frequency, count total\nGa 1.5 9', '2:4', 'from 0 to 1'],
    ['## Columns = 0 count, count total\nGa 10 9', '2:4', 'no larger than the total'],
    ['## StdOutcomeQubits = 64', '1:23', 'from 1 to 20'],
    ['## Outcomes = a\nGa b:1', '2:4', 'header lists'],
    [`## Outcomes = 0\n${TWO}Ga 1 2`, '3:6', 'header lists'],
    ['Ga 7', '1:4', '## Columns'],
    ['Ga é:1 é:2', '1:8', 'each outcome once'],
    ['Ga\ntimes: 0 1\noutcomes: 0', '2:1', 'as many times as outcomes (1), found 2'],
    ['Ga\ntimes: 0\noutcomes: 0\nGb', '4:1', 'a blank line'],
    ['Ga\ntimes: 0\ntimes: 0', '3:1', 'found two'],
    ['Ga\nrepetitions: -1', '2:14', 'not negative']
  ])('locates the fault in %j', (text, at, reason) => {
    expectError(() => parseDataSet(text), at, reason);
  });
});

describe('repeated circuits', () => {
  it('joins spellings of one circuit, a time step apart', () => {
    const text = "[Ga:0Gb:1]^2 a:1 b:2 # 'n': 1\nGa!1 a:1\nGa!2 a:1\n([Gb:1Ga:0])^2@0,1 b:4 a:3";
    const rows = rowsOf(text);
    expect(rows).toHaveLength(3);
    expect(rows[0]).not.toHaveProperty('aux');
    expect(rows[0].counts).toEqual({ a: 4, b: 6 });
    expect(rows[0].series?.join(' ')).toBe('0,a,1 0,b,2 1,a,3 1,b,4');
  });

  it('gives a separate repeat the lowest free occurrence', () => {
    const text = ['Ga@*@2', 'Ga', 'Ga', 'Ga', 'Ga@*@2'].map(line => `${line} 0:1`).join('\n');
    const occurrences = (options: DataOptions) =>
      rowsOf(text, options).map(row => row.circuit.occurrence);
    expect(occurrences({ collisionAction: 'keepseparate' })).toEqual([2, undefined, 1, 3, 4]);
    expect(occurrences({})).toEqual([2, undefined]);
  });

  it('keeps apart enough circuits for some to share a hash', () => {
    const gates = ['Ga', 'Gb', 'Gc', 'Gd'];
    const lines = Array.from({ length: 200_000 }, (_, i) =>
      i.toString(4).replace(/./g, digit => gates[Number(digit)])
    );
    const { content } = readDocument('data', `${TWO}${lines.join(' 1 1\n')} 1 1\nGb^1 1 1`);
    expect(content.rowLines).toHaveLength(lines.length);
  });
});

describe('time blocks', () => {
  const text =
    "## Outcomes = 0\nGa@*@4 # 'n': 1\n# why\noutcomes: 0 x\nrepetitions: 0 2\ntimes: 0 2.5\n" +
    "aux: {'n': 2}\n\nGb\n\nGa\ntimes: 1\noutcomes: x\naux: 'n': 3\n\nGa 0:5 # 'n': 4";

  it('joins blocks and count lines', () => {
    const { outcomes, rows } = parseDataSet(text);
    expect(outcomes).toEqual(['0', 'x']);
    expect(rows.map(row => row.counts)).toEqual([{ 0: 5, x: 3 }, {}]);
    expect(rows[0].series?.join(' ')).toBe('0,0,0 2.5,x,2 1,x,1 3,0,5');
  });

  it("lets aux: replace the circuit line's", () => {
    const rows = rowsOf(text, { collisionAction: 'keepseparate' });
    expect(rows.map(row => row.aux?.n)).toEqual([2, undefined, 3, 4]);
  });

  it('requires or forbids blocks', () => {
    expectError(() => rowsOf(text, { withTimes: true }), '16:1', 'a time block');
    expectError(() => rowsOf(text, { withTimes: false }), '4:1', 'a label');
    expect(warnedLines('Ga\nGb 0:1')).toEqual([1]);
  });
});

describe('multi data sets', () => {
  it('reads sets side by side', () => {
    const text =
      '## Columns = X 1 count, mK, Y b frequency, X count total, Y count total\n' +
      "Ga@*@1 2 -7 0.5 10 4\nGb BAD\nGc 0 9 0 0 0\nGd -- 9 1 -- 3 # 'k': 1\nGa 1 9 -- 1 --";
    expect(parseMultiDataSet(text)).toStrictEqual({
      names: ['X', 'Y'],
      outcomes: ['1', '0', 'b'],
      rows: [
        { circuit: { layers: ['Ga'], lines: ['*'] }, counts: { X: { 1: 3, 0: 8 }, Y: { b: 2 } } },
        { circuit: { layers: ['Gd'], lines: ['*'] }, counts: { X: {}, Y: { b: 3 } }, aux: { k: 1 } }
      ]
    });
  });

  it('has default columns, and refuses frequencies as counts', () => {
    expect(parseMultiDataSet('Ga 3 10').rows[0].counts).toEqual({ dataset1: { 0: 7, 1: 3 } });
    expectError(() => parseMultiDataSet('Ga 0.3 10'), '1:4', 'frequency');
    expectError(() => parseMultiDataSet(TWO), '1:14', "set's name");
    const columns = Array.from({ length: 1001 }, (_, i) => `set${i} outcome${i} count`);
    expectError(() => parseMultiDataSet(`## Columns = ${columns}`), '1:14', 'sets times outcomes');
  });
});

describe('timed data sets', () => {
  const header = '## + = up\n## ↓ = down\n## u = up\n';

  it('maps characters, and joins repeats', () => {
    const text = `${header}(Ga) +↓\n# pause\nGa u\n(Ga)^1@*@3 ↓`;
    const { outcomes, rows } = parseTimedDataSet(text);
    expect(outcomes).toEqual(['up', 'down']);
    expect(rows.map(row => row.shots)).toEqual([['up', 'down', 'down'], ['up']]);
    expect(parseTimedDataSet(text, { createSubcircuits: false }).rows).toStrictEqual([
      { circuit: { layers: ['Ga'], lines: ['*'] }, shots: ['up', 'down', 'up', 'down'] }
    ]);
  });

  it('locates faults', () => {
    expectError(() => parseTimedDataSet(`${header}Ga ↓u?`), '4:6', 'the header maps');
    expectError(() => parseTimedDataSet(`${header}Ga u u`), '4:4', 'one word');
    expectError(() => parseTimedDataSet(`${header}Ga`), '4:3', 'one word');
  });
});
