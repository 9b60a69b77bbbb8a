import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCircuitTree, readDocument, SeriesEntry, Table } from '../../parser';
import { layOut } from '../diagram';
import { formatCount, formatEntry } from '../format';
import type { IJob, IRead } from '../messages';
import { parse } from '../parse';
import { depthOf, DictionaryRows, rowOnLine } from '../rows';
import { overTime } from '../series';

const SEEDED = { seed: 1, numRuns: 200 };
const bytes = (text: string) => new TextEncoder().encode(text);
const HEADER = '## Columns = 0 count, 1 count\n';

function arriving(content: Uint8Array, size: number, job: Partial<IJob> = {}) {
  const body = new ReadableStream({
    start(controller) {
      for (let at = 0; at < content.length; at += size) {
        controller.enqueue(content.slice(at, at + size));
      }
      controller.close();
    }
  });
  const response = new Response(body, { headers: { 'Content-Length': String(content.length) } });
  const fractions: number[] = [];
  const result = parse(response, { reading: {}, ...job }, fraction => fractions.push(fraction));
  return Object.assign(result, { fractions });
}

describe('reading a file as it arrives', () => {
  const lines = Array.from({ length: 3000 }, (_, index) => `Gx^${index + 1} ${index} 1`);
  const text = HEADER + lines.join('\r\n');

  it.each([7, 5000, 1e6])('gives the same rows from chunks of %i bytes', async size => {
    const reading = arriving(bytes(text), size);
    const { document, source } = (await reading) as IRead;
    expect(document.kind).toBe('data');
    const table = new Table(document.content as Table['data']);
    expect([table.rowCount, ...table.totals()]).toEqual([3000, (2999 * 3000) / 2, 3000]);
    expect(new TextDecoder().decode(source)).toBe(text);
    expect(reading.fractions.at(-1)).toBe(1);
  });

  it('locates an error, and keeps the text up to it in UTF-8', async () => {
    const result = await arriving(Buffer.from(`\ufeff${HEADER}Gx(Gy 1 2\n`, 'utf16le'), 5);
    expect(result).toMatchObject({ type: 'invalid', kind: 'data', line: 2, column: 6 });
    expect(new TextDecoder().decode((result as IRead).source)).toBe(`${HEADER}Gx(Gy 1 2\n`);
  });

  it('leaves other text, and an empty file, to the user', async () => {
    expect(await arriving(bytes('Buy milk'), 3)).toEqual({ type: 'unrecognized' });
    expect(await arriving(bytes(''), 3)).toEqual({ type: 'unrecognized' });
    expect(await arriving(bytes('Ga'), 3, { reading: { kind: 'list' } })).toMatchObject({
      document: { kind: 'list' }
    });
  });

  it('asks for a lookup file, and locates the reason why it is missing', async () => {
    const content = bytes(`${HEADER}## Lookup = d.txt\nS<F>Gy 1 2`);
    expect(await arriving(content, 9)).toEqual({ type: 'needs-lookup', path: 'd.txt' });
    const { document } = (await arriving(content, 9, { lookup: bytes('F GxGx') })) as IRead;
    const table = new Table(document.content as Table['data']);
    expect(layOut(table.tree(0)).shapes).toMatchObject(
      ['Gx', 'Gx', 'Gy'].map(label => ({ label }))
    );
    expect(await arriving(content, 9, { lookup: 'it is gone' })).toMatchObject({
      line: 2,
      reason: expect.stringContaining('it is gone')
    });
  });
});

describe('rows', () => {
  it("shows a dictionary's last entry for each name, as written", () => {
    const text = '# germs\rF1 Gx\r\n\nF2\t(GxGy)^8 # long\n__proto__ {}\nF1 Gy';
    const rows = new DictionaryRows(bytes(text));
    const all = [0, 1, 2].map(row => [
      rows.line(row),
      rows.name(row),
      rows.text(row),
      depthOf(rows.tree(row).terms)
    ]);
    expect(all).toEqual([
      [4, 'F2', '(GxGy)^8', 16],
      [5, '__proto__', '{}', 0],
      [6, 'F1', 'Gy', 1]
    ]);
    expect(rows.rowCount).toBe(Object.keys(readDocument('dict', text).content).length);
    expect([...rows.filter('F')]).toEqual([0, 2]);
  });

  it("counts a sub-circuit's layers in the depth", () => {
    const { terms } = parseCircuitTree('((Gx:0Gy:0)^2[])^3~[(Gx:0)^4Gy:1]');
    expect(depthOf(terms)).toBe(15 + 4);
  });

  it('finds the row on a line, and none for a line that was skipped or joined', () => {
    const table = new Table(
      readDocument('data', `${HEADER}Gx 1 2\nGy 0 0\nGx 1 1\nGz 1 1`).content
    );
    const found = [1, 2, 3, 4, 5, 6].map(line => rowOnLine(table, line));
    expect(found).toEqual([null, 0, null, null, 1, null]);
  });
});

describe('the diagram', () => {
  const draw = (text: string) => layOut(parseCircuitTree(text, { createSubcircuits: false }));

  it('has a wire for each line, and keeps the order of targets', () => {
    const { wires, shapes } = draw('Gcnot:Q2:Q0Gi@(Q0,Q1,Q2)');
    expect(wires).toEqual(['Q0', 'Q1', 'Q2']);
    expect(shapes).toMatchObject([
      { label: 'Gcnot', wires: [2, 0], top: 0, bottom: 2 },
      { label: 'Gi', wires: [], top: 0, bottom: 2 }
    ]);
  });

  it('folds powers, and long runs that are written out', () => {
    expect(draw('((Gx)^2Gy)^512GzGzGzGzGxGx').shapes).toMatchObject([
      { times: 512, level: 1 },
      { times: 2, level: 0 },
      { label: 'Gx' },
      { label: 'Gy' },
      { times: 4 },
      { label: 'Gz' },
      { label: 'Gx' },
      { label: 'Gx' }
    ]);
  });

  it('stops early in a huge circuit, and says so', () => {
    const { shapes, isCut } = draw('GxGy'.repeat(50_000));
    expect([shapes.length, isCut]).toEqual([2000, true]);
  });

  it('draws each gate of a layer, and none over another', () => {
    const layer = fc
      .tuple(
        fc.shuffledSubarray([0, 1, 2, 3, 4, 5], { minLength: 1 }),
        fc.integer({ min: 1, max: 3 })
      )
      .map(([targets, size]) =>
        targets.flatMap((_, at) =>
          at % size ? [] : `Gu:${targets.slice(at, at + size).join(':')}`
        )
      );
    fc.assert(
      fc.property(fc.array(layer, { minLength: 1, maxLength: 3 }), layers => {
        const { shapes } = draw(layers.map(gates => `[${gates.join('')}]`).join(''));
        const gates = shapes.filter(shape => shape.type === 'gate');
        expect(gates).toHaveLength(layers.flat().length);
        for (const [index, a] of gates.entries()) {
          for (const b of gates.slice(index + 1)) {
            expect(
              a.x + a.width < b.x || b.x + b.width < a.x || a.bottom < b.top || b.bottom < a.top
            ).toBe(true);
          }
        }
      }),
      SEEDED
    );
  });
});

describe('counts over time', () => {
  it('gives the frequencies at each time, in order', () => {
    const entries: SeriesEntry[] = [
      [5, '1', 3],
      [5, '0', 1],
      [2, '0', 8],
      [9, '0', 0]
    ];
    expect(overTime(entries, ['0', '1']).points.map(Object.values)).toEqual([
      [2, '0', 1],
      [2, '1', 0],
      [5, '0', 0.25],
      [5, '1', 0.75]
    ]);
  });

  it('shows a few shots as they are, and pools many', () => {
    const shots = (length: number) =>
      Array.from({ length }, (_, time): SeriesEntry => [time, time < length / 2 ? 'a' : 'b', 1]);
    expect(overTime(shots(6), ['a', 'b'])).toMatchObject({ isShots: true, pooled: 1 });
    const { pooled, points } = overTime(shots(200_000), ['a', 'b']);
    expect([pooled, points.length]).toEqual([2000, 200]);
    expect(points[0]).toEqual({ time: 999.5, outcome: 'a', frequency: 1 });
    expect(points.at(-1)).toEqual({ time: 198_999.5, outcome: 'b', frequency: 1 });
  });
});

it('never shows a small number as 0, nor a near miss as whole', () => {
  const entries = [1e-17, 2e-5, -0.70710678, 0.99999, 1 - 1e-15, -12345];
  expect(entries.map(formatEntry)).toEqual(['0', '2e-5', '−0.707', '1.000', '1', '−1e+4']);
  expect([0, 2e-5, 1234.5].map(formatCount)).toEqual(['0', '2e-5', '1,234.5']);
});
