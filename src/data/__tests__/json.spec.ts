import fc from 'fast-check';
import { expect, test } from 'vitest';
import { display, parse, same, stringify } from '../json';

test.each([
  '1.0',
  '1741000000123456789',
  '1E+400',
  'NaN',
  '-Infinity',
  '{"b": 1, "2": [], "__proto__": {"1": null}}'
])('%s comes back as it went in', text => expect(stringify(parse(text))).toBe(text));

test('it agrees with JSON.parse on any value, in any layout', () => {
  fc.assert(
    fc.property(fc.json({ stringUnit: 'binary' }), text => {
      expect(JSON.parse(stringify(parse(text), '  '))).toEqual(JSON.parse(text));
    }),
    { seed: 1 }
  );
});

test.each([
  ['', 1, 1],
  ['[1,\n2 3]', 2, 3],
  ['{a: 1}', 1, 2],
  ['"open', 1, 2],
  ['01', 1, 2],
  ['['.repeat(100_000), 1, 66]
])('fault %# is located', (text, line, column) => {
  expect(() => parse(text)).toThrow(`line ${line}, column ${column}`);
});

test('layout does not count, but the type of a number does', () => {
  expect([same('[1,2]', '[ 1, 2 ]'), same('1', '1.0'), same(null, 'null')]).toEqual([
    true,
    false,
    false
  ]);
});

test('a list is displayed without its punctuation', () => {
  expect(display(parse('["a", 1.0]'))).toBe('a, 1.0');
});
