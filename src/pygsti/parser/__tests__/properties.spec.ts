import fc from 'fast-check';
import { expect, it } from 'vitest';
import * as gst from '..';
import { jsonParts } from '../json';
import { PARSERS } from './helpers';

const seed = 20_250_314;
const pick = fc.constantFrom;
const join = (parts: string[]) => parts.join('');

const arg = fc.oneof(pick('pi/2', 'a_Q'), fc.double({ noNaN: true, noDefaultInfinity: true }));
const richLabel = fc
  .tuple(
    pick('Gx', 'Gy2', 'Iz', '{idle}', '{a)(}', 'Gx', 'Gy2', 'rho0', 'Mz'),
    fc
      .array(
        arg.map(value => `;${value}`),
        { maxLength: 2 }
      )
      .map(join),
    fc.uniqueArray(pick(':0', ':1', ':02', ':10', ':Q0', ':QT'), { maxLength: 2 }).map(join),
    pick('', '', '!0', '!1.5', '!.00000001', `!1${'0'.repeat(22)}`)
  )
  .map(join);

/** Mostly valid text. With few labels, different spellings often mean the same circuit. */
function circuitText(label: fc.Arbitrary<string>, maxLength: number): fc.Arbitrary<string> {
  const power = pick('', '', '', '^0', '^1', '^2', '^3');
  const marker = pick(...Array<string>(12).fill(''), '~', '|', '*');
  const { sequence } = fc.letrec<{ sequence: string; atom: string }>(tie => ({
    sequence: fc.array(fc.tuple(tie('atom'), power, marker).map(join), { maxLength }).map(join),
    atom: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: label, weight: 5 },
      pick('{}', '[]'),
      tie('sequence').map(inner => `(${inner})`),
      tie('sequence').map(inner => `[${inner}]`)
    )
  }));
  return fc.tuple(sequence, pick('', '', '', '@(0)', '@0,1', '@(*)', '@(0)@1', '@@b')).map(join);
}

function attempt<T>(action: () => T): T | gst.GstError {
  try {
    return action();
  } catch (error) {
    if (error instanceof gst.GstError) {
      return error;
    }
    throw error;
  }
}

it('a printed circuit parses back to itself', () => {
  const property = fc.property(circuitText(richLabel, 4), fc.boolean(), (text, keep) => {
    // Expanding a group can put a preparation or a measurement where none can be written.
    const isOrdered = /rho|M/.test(text);
    fc.pre(!(isOrdered && /\]\^[23].*\]/.test(text)));
    const createSubcircuits = keep || isOrdered;
    const circuit = attempt(() => gst.parseCircuit(text, { createSubcircuits }));
    fc.pre(!(circuit instanceof gst.GstError));
    expect(gst.parseCircuit(gst.printCircuit(circuit))).toStrictEqual(circuit);
  });
  fc.assert(property, { seed, numRuns: 2000 });
});

it('a file gives a circuit the same result or error as parseCircuit does', () => {
  const property = fc.property(circuitText(richLabel, 4), text => {
    fc.pre(text !== '');
    const alone = attempt(() => gst.parseCircuit(text));
    if (alone instanceof gst.GstError) {
      expect(() => gst.readDocument('list', text)).toThrow(alone.message);
    } else {
      expect(gst.parseCircuitList(text)).toEqual([alone]);
    }
  });
  fc.assert(property, { seed, numRuns: 2000 });
});

it('rows are joined exactly when their circuits are equal', () => {
  const texts = fc.array(circuitText(pick('Gx:0', 'Gy:1', 'Gx'), 2), { minLength: 60 });
  const property = fc.property(texts, fc.boolean(), (all, createSubcircuits) => {
    const wanted = new Map<string, number>();
    let file = '## 1 = shot\n';
    for (const text of all.filter(Boolean)) {
      const circuit = attempt(() => gst.parseCircuit(text, { createSubcircuits }));
      if (!(circuit instanceof gst.GstError)) {
        const key = JSON.stringify({ ...circuit, occurrence: undefined });
        wanted.set(key, (wanted.get(key) ?? 0) + 1);
        file += `${text} 1\n`;
      }
    }
    const { rows } = gst.parseTimedDataSet(file, { createSubcircuits });
    expect(rows.map(row => [JSON.stringify(row.circuit), row.shots.length])).toEqual([...wanted]);
  });
  fc.assert(property, { seed, numRuns: 150 });
});

const FILES: [keyof typeof PARSERS, string][] = [
  ['list', '# c\nrho0(Gx:0[Gy:1Gx;1.5:0!2])^4~Mz@(0,1)@2\n{}\n{idle}^3|Gx'],
  ['dict', 'f0 {}\nf1 (GxGy)^2[]@(Q0)'],
  ['data', "# c\n## Columns = 1 frequency, count total\nGx 0.5 10 # 'a': [1, (2,)]\nGx^1 -- 3"],
  [
    'data',
    "## Lookup = d\nS<f>[0:1] 0:1 p:1:2\nGy\ntimes: 0 1\noutcomes: 0 1\naux: {'a': 1}\n\nGy"
  ],
  ['data', '## StdOutcomeQubits = 1\n## Outcomes = a, b\nGx 0:1\nGy BAD'],
  ['multi', '## Columns = A 0 count, t, B 1 frequency, B count total\nGx 1 2 0.5 4\nGy BAD'],
  ['timed', '## 0 = a\n## 1 = b\n(Gx)^2 0110\nGy:0@(0) 1'],
  [
    'model',
    'STATESPACE: Q0(4)\nBASIS: pp 4\nTP-PREP: rho0\nStateVec\n1 0\nPOVM: Mz\nEFFECT: 0\nDensityMx\n' +
      '1 0\n0 0\nEND\nCOMPOSED-GATE: Gx\n0UnitaryMxExp\n0 pi/4\nsqrt(2)**2*pi/8 0\n1UnitaryMx\n1 0\n0 1j'
  ],
  ['model', 'STATESPACE: a(1)*b(4)+c(1)\nGATE: Gx:a\nLiouvilleMx\n0.5\nGAUGEGROUP: TP']
];

const insertion = fc.oneof(
  pick(...'()[]{}<>^@:;!~|*#=,.-+\'"\\ \t\r\n\0GMSej019'),
  pick('', '', '--', 'BAD', 'END', '^99999999999', '1e999', '__proto__', '\xff\xfe', '\xc3')
);
const edits = fc.array(fc.tuple(fc.nat(), pick(0, 0, 1, 1, 2, 9), insertion), { maxLength: 3 });

it.each(FILES)('a mutated %s file gives a result or a located error (%#)', (kind, original) => {
  const options = { readLookup: () => 'f GxGy' };
  const outcomes = new Set<boolean>();
  const property = fc.property(edits, changes => {
    const text = changes.reduce((sofar, [position, removed, added]) => {
      const at = position % (sofar.length + 1);
      return sofar.slice(0, at) + added + sofar.slice(at + removed);
    }, original);
    const bytes = Buffer.from(text, 'latin1');
    gst.recognize(bytes);
    const document = attempt(() => gst.readDocument(kind, bytes, options));
    outcomes.add(document instanceof gst.GstError);
    if (document instanceof gst.GstError) {
      const line = text.split(/\r\n|\r|\n/)[document.line - 1];
      expect(document.column).toBeGreaterThanOrEqual(1);
      expect(document.column).toBeLessThanOrEqual(line.length + 1);
    } else {
      const printed = JSON.parse(join([...jsonParts(document)]));
      expect(printed).toEqual(JSON.parse(JSON.stringify(PARSERS[kind](bytes, options), finite)));
    }
  });
  fc.assert(property, { seed, numRuns: 1000 });
  expect(outcomes.size).toBe(2);
});

function finite(_key: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new Error(`The result holds ${value}.`);
  }
  return value;
}
