import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IPiece, wordDiff } from '../diff';

const MARKS = { kept: '%', removed: '[-%]', added: '[+%]' };

function without(pieces: IPiece[], kind: IPiece['kind']): string {
  return pieces.map(piece => (piece.kind === kind ? '' : piece.text)).join('');
}

test.each([
  ['Warmer is purer.', 'Warmer is much purer.', 'Warmer is[+ much] purer.'],
  [
    'Fired at 100.5 °C in air',
    'Fired at 100.7 °C in argon',
    'Fired at [-100.5][+100.7] °C in [-air][+argon]'
  ],
  ['a very good film', 'a rather poor film', 'a [-very good][+rather poor] film'],
  ['[1, 2]', '[1, 2, 3]', '[1, 2[+, 3]]'],
  ['same', 'same', 'same'],
  ['', 'new', '[+new]']
])('%s to %s', (before, after, expected) => {
  const marked = wordDiff(before, after).map(({ kind, text }) => MARKS[kind].replace('%', text));
  expect(marked.join('')).toBe(expected);
});

test('both texts can be read back from the pieces', () => {
  const text = fc
    .array(fc.constantFrom('a', 'b', ' ', '\n', '1.5', 'é', '膜', '🙂'), { maxLength: 30 })
    .map(parts => parts.join(''));
  fc.assert(
    fc.property(text, text, (before, after) => {
      const pieces = wordDiff(before, after);
      expect([without(pieces, 'added'), without(pieces, 'removed')]).toEqual([before, after]);
    }),
    { seed: 1, numRuns: 500 }
  );
});

test('texts that are too long to compare still lose nothing', () => {
  const [before, after] = ['a b ', 'b c '].map(words => words.repeat(3000));
  const pieces = wordDiff(before, after);
  expect([without(pieces, 'added'), without(pieces, 'removed')]).toEqual([before, after]);
});

test('a long passage that is put in leaves the rest as it was', () => {
  const passage = ' more'.repeat(3000);
  expect(wordDiff('First. Last.', `First.${passage} Last.`)).toEqual([
    { kind: 'kept', text: 'First.' },
    { kind: 'added', text: passage },
    { kind: 'kept', text: ' Last.' }
  ]);
});
