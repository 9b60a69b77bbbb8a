import { describe, expect, it } from 'vitest';
import * as gst from '..';
import { GstReader, readDocument, recognize, Table } from '..';
import { expectError } from './helpers';

const TEXT = "# 15 µK\n## Columns = 0 count, é count\n\nGa 1 2 # 'by': 'Zoë'\nGb 0 0\nGa^2 3 --\n";
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const csv = (document: gst.GstDocument, options?: gst.CsvOptions) =>
  [...gst.csvLines(document, options)].join('').split('\r\n').slice(0, -1);

describe('bytes', () => {
  it.each([
    ['a BOM', Buffer.from(`\ufeff${TEXT}`)],
    ['Latin-1', Buffer.from(TEXT, 'latin1')],
    ['UTF-16LE and CRLF', utf16(TEXT.replaceAll('\n', '\r\n'))],
    ['UTF-16BE', utf16(TEXT).swap16()],
    ['CR and padding', Buffer.from(TEXT.replaceAll('\n', ' \t\r '))]
  ])('reads %s, in chunks of any size', (_, bytes) => {
    expect(gst.parseDataSet(bytes)).toEqual(gst.parseDataSet(TEXT));
    for (const size of [1, 2, 7]) {
      const reader = new GstReader('data');
      for (let at = 0; at < bytes.length; at += size) {
        reader.push(bytes.subarray(at, at + size));
      }
      const document = reader.finish();
      expect(csv(document)).toEqual(csv(readDocument('data', TEXT)));
      expect(new Table(document.content).lineText(document.warnings.at(-1)!.line).trim()).toBe(
        'Gb 0 0'
      );
    }
  });

  it.each<[gst.Kind, gst.Input, string]>([
    ['data', Buffer.from('# µ\n# é', 'latin1'), 'Latin-1'],
    ['list', '', 'empty'],
    ['multi', '## Columns = A 0 count, mK, A 1 counts', "'A 1 counts'"]
  ])('warns of a likely mistake in a %s file', (kind, input, message) => {
    expect(readDocument(kind, input).warnings).toEqual([
      { line: 1, message: expect.stringContaining(message) }
    ]);
  });

  it('names the remedy for UTF-16 without a BOM', () => {
    expectError(() => gst.parseDataSet(Buffer.from('Ga 0:1', 'utf16le')), '1:2', 'UTF-8');
  });

  it('reports progress, and counts the warnings that it does not keep', () => {
    const text = `## Columns = 0 count\n${`Ga ${' '.repeat(1000)}0\n`.repeat(2500)}`;
    const done: number[] = [];
    const { warnings, warningCount } = readDocument('data', text, {
      onProgress: (read, total) => done.push(read / total!)
    });
    expect(done.map(part => part.toFixed(1))).toEqual(['0.4', '0.8', '1.0']);
    expect([warnings.length, warningCount]).toEqual([gst.LIMITS.warnings, 2500]);
  });

  it('refuses huge files and lines, wrong options, and use after an error', () => {
    expectError(() => new GstReader('data', { totalBytes: 2e9 }), '1:1', 'bytes in a file');
    const reader = new GstReader('list');
    expectError(() => reader.push(new Uint8Array(3e7).fill(71)), '1:1', 'bytes in a line');
    expect(() => reader.finish()).toThrow('finished or failed');
    expect(() => gst.parseDataSet('', { collisionAction: 'sum' as never })).toThrow('aggregate');
  });
});

describe('Table', () => {
  it('works after a transfer', () => {
    const sent = readDocument('data', 'Ga(Gb:0)^9 x:1 y:2\n\nGc y:5\nGa(Gb:0)^9 y:3', {
      collisionAction: 'keepseparate'
    });
    const received = structuredClone(sent, { transfer: gst.transferablesOf(sent) });
    expect(sent.content.source).toHaveLength(0);
    const table = new Table(received.content);
    expect([table.rowCount, table.line(2), table.depth(2)]).toEqual([3, 4, 10]);
    expect(table.text(2)).toBe('Ga(Gb:0)^9@(0)@1');
    expect(table.tree(2).terms[1]).toMatchObject({ type: 'repeat', times: 9 });
    expect([...table.counts(1)]).toEqual([[1, 5]]);
    expect([...table.filter('^9')]).toEqual([0, 2]);
    expect([...table.totals()]).toEqual([1, 10]);
    expect([...table.totals(table.filter('Gc'))]).toEqual([0, 5]);
    expect(() => table.circuit(3)).toThrow(RangeError);
  });
});

describe('CSV', () => {
  it('quotes cells, and keeps spreadsheets from running them', () => {
    const document = readDocument('data', "@(0,1) +:1 # 'a': 'b'\nGa 01:2.5");
    expect(csv(document)).toEqual([
      "circuit,'+ count,01 count,aux",
      '"{}@(0,1)",1,,"{""a"":""b""}"',
      'Ga,,2.5,'
    ]);
    expect(csv(document, { rows: [1] }).slice(1)).toEqual(['Ga,,2.5,']);
  });

  it.each<[gst.Kind, string, string]>([
    ['multi', 'Ga 1 3', 'circuit,dataset1 1 count,dataset1 0 count|Ga,1,2'],
    ['timed', '## b = on\nGa bb', 'circuit,on count|Ga,2'],
    ['list', 'Ga\n(Gb)^2', 'circuit|Ga|(Gb)^2'],
    ['dict', 'f (Ga)^2', 'name,circuit|f,Ga^2'],
    ['circuit', 'Ga*Gb', 'circuit|GaGb'],
    ['model', 'BASIS: pp 1\nGATE: Ga\nLiouvilleMx\n7', 'kind,label,member,row,0|GATE,Ga,,0,7']
  ])('writes a %s', (kind, text, wanted) => {
    expect(csv(readDocument(kind, text)).join('|')).toBe(wanted);
  });

  it('writes a line for each time', () => {
    const lines = csv(readDocument('timed', '## b = on\nGa b\nGa b'), { series: true });
    expect(lines).toEqual(['circuit,time,outcome,count', 'Ga,0,on,1', 'Ga,1,on,1']);
  });
});

describe('recognize', () => {
  it.each([
    ['data', utf16(TEXT)],
    ['data', '## Columns = 0 count\nbroken'],
    ['data', 'Gx 0:5 1:5\nGy BAD'],
    ['data', 'Gx\ntimes: 0'],
    ['multi', '## Columns = A 0 count, mK\n'],
    ['multi', '{} 0 100\nGx 50 100'],
    ['timed', `## 0 = dark\n{} ${'0'.repeat(99_999)}`],
    ['model', '# fit\n\nTP-PREP: rho0\n'],
    ['list', '[Gx:0Gy:1]@(0,1)\n'.repeat(9999)],
    ['list', '[Gx:0Gy:1]'.repeat(9999)],
    ['dict', 'f0 {}\nf1 Gx'],
    [undefined, ''],
    [undefined, 'Groceries\nMilk\nIce'],
    [undefined, 'Monday 10:30\nGym 18:00'],
    [undefined, 'GaAs\nInP'],
    [undefined, '## x = 1\nsome notes'],
    [undefined, '## Columns = time, volts\n0 1'],
    [undefined, new Uint8Array([0x89, 0x50, 0, 0xff])]
  ])('case %# is %s', (kind, head) => {
    expect(recognize(head)?.kind).toBe(kind);
  });

  it('names the Lookup file', () => {
    expect(recognize('## Lookup = d.txt\nS<a>Gx 0:1')).toEqual({ kind: 'data', lookup: 'd.txt' });
  });
});
