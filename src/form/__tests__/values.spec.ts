import type { TranslationBundle } from '@jupyterlab/translation';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from '../../data/json';
import { Draft, fromDraft, toDraft } from '../draft';
import { declaredShapes, fitted, Shape, shapeOfValue } from '../shape';

const trans = {
  __: (text: string, ...values: unknown[]) => text.replace(/%(\d)/g, (_, n) => `${values[n - 1]}`)
} as TranslationBundle;

function shapeOf(schema: object, definitions: object = {}): Shape {
  return declaredShapes(JSON.stringify({ properties: { x: schema }, $defs: definitions })).get(
    'x'
  )!;
}

function stored(shape: Shape, draft: Draft): string | undefined {
  const value = fromDraft(shape, draft, trans);
  return value === undefined ? undefined : stringify(value);
}

describe('schemas', () => {
  const definitions = {
    Phase: { enum: ['a', 'b'], title: 'Phase', type: 'string' },
    Node: { type: 'object', properties: { next: { $ref: '#/$defs/Node' } } }
  };
  const phase = { $ref: '#/$defs/Phase' };

  test.each<[object, object]>([
    [
      { anyOf: [{ type: 'number', minimum: 0 }, { type: 'null' }], default: null },
      { kind: 'number', limits: { minimum: 0 } }
    ],
    [{ anyOf: [phase, { type: 'null' }] }, { kind: 'choice', options: ['a', 'b'] }],
    [
      { allOf: [phase], default: 'b' },
      { kind: 'choice', fallback: 'b' }
    ],
    [{ anyOf: [{ type: 'integer' }, { type: 'number' }] }, { kind: 'number' }],
    [{ anyOf: [{ type: 'string' }, { type: 'number' }] }, { kind: 'json' }],
    [{ type: 'array', prefixItems: [{ type: 'number' }, phase] }, { kind: 'tuple' }],
    [{ type: 'object', additionalProperties: { type: 'number' } }, { kind: 'json' }],
    [{ $ref: '#/$defs/Node' }, { kind: 'object' }],
    [{}, { kind: 'json' }]
  ])('%j', (schema, expected) => {
    const shape = shapeOf(schema, definitions);
    expect(shape).toMatchObject(expected);
    expect(shape.title).toBeUndefined();
  });
});

describe('drafts', () => {
  const size = shapeOf({
    type: 'object',
    required: ['width'],
    properties: {
      width: { type: 'number', maximum: 9 },
      at: { type: 'string', format: 'date-time' },
      note: { anyOf: [{ type: 'string' }, { type: 'null' }] },
      marks: { type: 'array', items: { type: 'string' } }
    }
  });

  test('an untouched model is nothing', () => {
    expect([stored(size, undefined), stored(size, {}), stored(size, { width: '' })]).toEqual([
      undefined,
      undefined,
      undefined
    ]);
  });

  test('an edit to one member leaves the others as they were', () => {
    const text =
      '{"at": "2025-03-01T09:30:00.123456+05:30", "note": null, "marks": [], "width": 1.0}';
    const draft = toDraft(size, parse(text)) as Record<string, Draft>;
    expect(stored(size, { ...draft, width: '2,5' })).toBe(text.replace('1.0', '2.5'));
  });

  test('what is wrong is said', () => {
    expect(() => stored(size, { note: 'a' })).toThrow('Fill in width too.');
    expect(() => stored(size, { width: '10' })).toThrow('It must be at most 9.');
  });

  test('a value that the widgets could not give back whole gets the JSON editor', () => {
    for (const text of [
      '{"width": 1, "unknown": 2}',
      '{"width": "wide"}',
      '{"marks": [""]}',
      '[1]'
    ]) {
      expect(fitted(size, parse(text)).kind).toBe('json');
    }
  });

  test('any undeclared value survives the form', () => {
    fc.assert(
      fc.property(fc.json({ maxDepth: 3 }), text => {
        const value = parse(text);
        fc.pre(value !== null && value !== '');
        const shape = fitted(shapeOfValue(value), value);
        expect(stored(shape, toDraft(shape, value))).toBe(stringify(value));
      }),
      { seed: 1, numRuns: 1000 }
    );
  });
});
