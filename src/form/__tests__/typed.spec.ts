import { nullTranslator } from '@jupyterlab/translation';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Json, parse, stringify } from '../../data/json';
import { DraftError, fromDraft } from '../draft';
import { Shape, unitIn, usualShape } from '../shape';
import { guessKind } from '../typed';

type Outcome = string | string[] | null;
const cases = JSON.parse(readFileSync('tests/typed-text.json', 'utf8')) as {
  readings: Record<string, Record<string, Outcome>>;
  'kinds of a new field': Record<string, string[]>;
};

function read(shape: Shape, text: string): Outcome {
  try {
    return stringify(fromDraft(shape, text, nullTranslator.load('tierlab'))!);
  } catch (error) {
    expect(error).toBeInstanceOf(DraftError);
    return (error as DraftError).question?.answers ?? null;
  }
}

describe.each(Object.entries(cases.readings))('in a field of kind %s', (field, outcomes) => {
  const [kind, unit] = field.split(' in ');
  const shape: Shape =
    kind === 'boolean' ? { kind } : { kind: 'number', integer: kind === 'integer', unit };
  test.each(Object.entries(outcomes))('%s gives %j', (text, outcome) =>
    expect(read(shape, text)).toEqual(outcome)
  );
});

test.each(Object.entries(cases['kinds of a new field']))('a new field is %s', (kind, texts) =>
  expect(texts.filter(text => guessKind(text) !== kind)).toEqual([])
);

test.each<['number' | 'text', 'number' | 'text' | 'mixed', string, string, Outcome]>([
  ['number', 'mixed', '"n.d."', '410', '410'],
  ['number', 'mixed', '"n.d."', 'n/a', '"n/a"'],
  ['number', 'mixed', 'null', 'n.d.', '"n.d."'],
  ['number', 'mixed', '395', '12 mg', null],
  ['number', 'mixed', '"1.10"', '1.20', '"1.20"'],
  ['number', 'number', 'null', '410', '410'],
  ['number', 'number', '395', 'abc', null],
  ['text', 'mixed', '9', 'B9', '"B9"'],
  ['text', 'mixed', '9', '10', '10'],
  ['text', 'text', 'null', '1.10', '"1.10"']
])('read as %s in a %s column, over %s, typing %s gives %s', (readsAs, kind, own, text, outcome) =>
  expect(read(usualShape({ kind, readsAs }, parse(own)), text)).toEqual(outcome)
);

test('a unit is in the last brackets of a key', () => {
  expect(['yield (%)', 'V(oc) [mV]', '(%)', 'mass'].map(unitIn)).toEqual([
    '%',
    'mV',
    undefined,
    undefined
  ]);
});

test('an empty cell of a list is like the first list, whatever stands before that', () => {
  const others: Json[] = ['none', [], parse('[1, 2]')];
  expect(usualShape({ kind: 'list', readsAs: 'list' }, null, others)).toEqual({
    kind: 'list',
    item: { kind: 'number' }
  });
});
