import { expect, it } from 'vitest';
import { occurrences } from '../occurrences';

const NAMES = ['WP1', 'WP1.1', 'WP1.1b', 'WP1.2ref 2', 'Part (I), 2+'];

it.each([
  ['See WP1.1b.', ['WP1.1b']],
  ['(WP1, WP1.1)', ['WP1', 'WP1.1']],
  ['WP1.2ref 2 and Part (I), 2+', ['WP1.2ref 2', 'Part (I), 2+']],
  ['WP10 WP1.9 WP1.1bc xWP1 WP1x1', []],
  ['$WP1$ and $$a\nWP1$$ and \\(WP1\\) but WP1.1', ['WP1.1']],
  ['\\begin{align}WP1\\end{align}', []],
  ['It cost $5 in WP1', ['WP1']]
])('finds the whole names in %j', (text, expected) => {
  const found = occurrences(text, NAMES);
  expect(found.map(({ index, written }) => text.slice(index, index + written.length))).toEqual(
    expected
  );
});

it('finds nothing when there are no names', () => {
  expect(occurrences('WP1 .', [])).toEqual([]);
});
