import { describe, expect, it } from 'vitest';
import * as gst from '..';
import { parseCircuit, parseDataLine, printCircuit } from '..';
import { expectError } from './helpers';

const expanded = { createSubcircuits: false };

describe('circuits', () => {
  it.each<[string, gst.Layer[], gst.Id[]]>([
    ['', [], ['*']],
    ['Ga*Gb^2{}Gc^0', ['Ga', 'Gb', 'Gb'], ['*']],
    ['Ga:03Gb:QTGc:Q10Gd:Q2', ['Ga:3', 'Gb:QT', 'Gc:Q10', 'Gd:Q2'], [3, 'Q10', 'Q2', 'QT']],
    ['[Gb:10[Gc:Q0Ga:9]][]', [['Ga:9', 'Gb:10', 'Gc:Q0'], []], [9, 10, 'Q0']],
    ['[Gb:1Ga]', [['Gb:1', 'Ga']], [1]],
    ['[Gb:1Ga:0]@(1,0,)', [['Ga:0', 'Gb:1']], [1, 0]],
    ['(Ga:4[])^3', [{ sub: ['Ga:4', []], reps: 3 }], [4]],
    ['Gr;1e+22;pi/4:0!2.', [{ label: 'Gr:0', args: [1e22, 'pi/4'], time: 2 }], [0]],
    ['rho1{wait}Iz!0Mz@ Q0 , *', ['rho1', '{wait}', 'Iz', 'Mz'], ['Q0', '*']]
  ])('reads %j', (text, layers, lines) => {
    expect(parseCircuit(text)).toStrictEqual({ layers, lines });
  });

  it('keeps the occurrence, and tells written lines from implied ones', () => {
    expect(parseCircuit('Ga@(0) @ 00').occurrence).toBe(0);
    expect(gst.parseCircuitRaw('Ga:0').lines).toBeNull();
    expect(parseCircuit('Ga:0', { lineLabels: [0, 1] }).lines).toEqual([0, 1]);
  });

  it.each([
    ['((Ga~Gb))', [0]],
    ['Gc(Ga~Gb~)^2~Gc', [1, 2, 3, 4]],
    ['(Ga|Gb)^2', [1, 3]],
    ['Ga{}~[(Gb~Gc)]', [0]]
  ])('repeats the markers of %s', (text, compilable) => {
    expect(parseCircuit(text, expanded).compilable).toEqual(compilable);
  });

  it('resolves references and slices', () => {
    const lookup = { f: parseCircuit('Ga:0(Gb:1)^2[Gc;2:0Gd:1!3]') };
    expect(parseCircuit('S<f>', { lookup })).toEqual(lookup.f);
    expect(parseCircuit('S<f>[1:2]^2[]', { lookup, ...expanded })).toEqual({
      layers: ['Gb:1', 'Gb:1', 'Gb:1', 'Gb:1', []],
      lines: [1]
    });
  });

  it('keeps repeats folded in the tree', () => {
    expect(gst.parseCircuitTree('Ga(Gb:0[])^400000', expanded)).toMatchObject({
      layers: 800_001,
      terms: [
        { type: 'gate', name: 'Ga' },
        { type: 'repeat', times: 400_000, body: [{ targets: [0] }, { type: 'layer', members: [] }] }
      ]
    });
  });

  it.each([
    ['GaGb:', 6, 'a target'],
    ['Ga*Gb*^x', 8, 'a whole number'],
    ['Ga(Gb', 6, 'expected ), found nothing'],
    ['Ga Gb', 3, 'a label'],
    ['Ga\u00a0', 3, '<U+00A0>'],
    ['Ga;1e999', 4, 'a finite number'],
    ['Ga[Gb:0Gc:0]', 3, 'its own targets'],
    ['Ga{}rho0', 5, 'before every gate'],
    ['Mz[]Ga', 5, 'after a measurement'],
    ['{}~', 3, 'a layer before'],
    ['(Ga~)Gb|', 8, 'both ~ and |'],
    ['S<constructor>', 3, 'Lookup'],
    ['Ga@(0 1)', 7, 'commas'],
    ['Ga@(0)@', 8, 'an occurrence'],
    ['Ga:99999999999999999999', 4, 'integer label'],
    ['Ga^1000001', 1, '1,000,000 layers'],
    [`Ga^${'9'.repeat(400)}`, 1, '1,000,000 layers'],
    ['Gb(Ga^1000000000)', 3, '1,000,000 layers'],
    ['[Ga^1000000000]', 1, 'gates in a layer'],
    ['[Ga^1000]^1000000', 1, '10,000,000 gates'],
    [`G${'x'.repeat(600)}^1000000`, 1, '10,000,000 gates'],
    ['('.repeat(100_000), 101, '100 levels']
  ])('locates fault %#', (text, column, reason) => {
    expectError(() => parseCircuit(text), `1:${column}`, reason);
  });

  it('judges the size of the result, not of its parts', () => {
    expect(parseCircuit('(Ga^1000)^1000', expanded).layers).toHaveLength(1_000_000);
    expect(parseCircuit('(Ga^9999999999)^0{}^9999999999', expanded).layers).toEqual([]);
  });
});

describe('printCircuit', () => {
  it.each([
    '{}',
    'rho0^2Ga:0^3~[(Gb:1)]^2Mz^2',
    '{wait}:0{}rho0',
    'Mz^3|',
    '({a()}|)Mz^2',
    '[Ga:1Mz:0]@(1,0)@x',
    '[{wait}:0Ga:1]',
    'Ga!0.00000012Gb!15000000000000000000000'
  ])('writes %s again', text => {
    expect(printCircuit(parseCircuit(text))).toBe(text);
  });

  it('refuses a circuit that has no spelling', () => {
    expect(() => printCircuit(parseCircuit('(rho0Ga)^2', expanded))).toThrow(gst.GstError);
  });
});

describe('lines', () => {
  it('reads pairs and columns', () => {
    expect(parseDataLine('Ga p0:1:2.5\t1:3').counts).toEqual([
      ['p0:1', 2.5],
      ['1', 3]
    ]);
    expect(parseDataLine('Ga BAD').counts).toEqual(['BAD']);
    expect(parseDataLine(' Ga 1 -- BAD 4', { expectedCounts: 3, lineLabels: [7] })).toEqual({
      circuit: { layers: ['Ga'], lines: [7] },
      counts: [1, '--', 'BAD']
    });
    expectError(() => parseDataLine('Ga 7'), '1:4', 'outcome:count');
    expectError(() => parseDataLine('Ga 7', { expectedCounts: 2 }), '1:5', 'expected 2 values');
    expectError(() => parseDataLine('Ga 0x7', { expectedCounts: 1 }), '1:4', 'a number');
  });

  it('reads a dictionary line raw', () => {
    expect(gst.parseDictLine('g1\t(Ga)^2')).toEqual({
      name: 'g1',
      text: '(Ga)^2',
      circuit: { layers: [{ sub: ['Ga'], reps: 2 }], lines: null }
    });
    expectError(() => gst.parseDictLine('g1'), '1:1', 'a name');
  });
});

describe('lists and dictionaries', () => {
  it('keeps repeats, drops comments and gives default lines', () => {
    const list = gst.parseCircuitList('# germs\n(Ga)\n\nGa@( 5 )@2 # why\n(Ga)', {
      numLines: 2,
      ...expanded
    });
    expect(list).toStrictEqual([
      { layers: ['Ga'], lines: [0, 1] },
      { layers: ['Ga'], lines: [5], occurrence: 2 },
      { layers: ['Ga'], lines: [0, 1] }
    ]);
    expectError(() => gst.parseCircuitList('Ga\n  Gb 1 2'), '2:5', 'a label');
  });

  it('expands a dictionary, where the last of a name wins', () => {
    const dictionary = gst.parseDictionary('a Gb\n__proto__ {}\na (Ga)^2 # twice');
    expect(Object.entries(dictionary)).toEqual([
      ['a', { layers: ['Ga', 'Ga'], lines: ['*'] }],
      ['__proto__', { layers: [], lines: ['*'] }]
    ]);
  });

  it('refuses a small file that expands to too much', () => {
    const lines = (print: (i: number) => string) =>
      Array.from({ length: 500 }, (_, i) => print(i)).join('\n');
    const data = lines(i => `G${i}^1000000 0:1`);
    expectError(() => gst.parseCircuitList(lines(() => 'Ga^1000000')), '51:1', '50,000,000');
    expectError(() => gst.parseDictionary(lines(i => `n${i} Ga^1000000`)), '51:5', '50,000,000');
    expectError(() => gst.parseDataSet(data), '51:1', '50,000,000');
    expectError(() => gst.parseDataSet(lines(i => `[G${i}^999999] 0:1`)), '5:1', '5,000,000');
    // A table expands nothing, so it can still be browsed.
    expect(new gst.Table(gst.readDocument('data', data).content).rowCount).toBe(500);
  });
});
