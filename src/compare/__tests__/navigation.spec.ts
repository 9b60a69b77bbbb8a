import { expect, it } from 'vitest';
import { moved, reordered } from '../navigation';

const extent = { rows: 100, columns: 4, page: 20 };

it.each([
  ['ArrowUp', false, [0, 1], [-1, 1]],
  ['ArrowUp', false, [-1, 1], [-1, 1]],
  ['ArrowUp', true, [50, 1], [0, 1]],
  ['ArrowRight', false, [5, 3], [5, 3]],
  ['PageDown', false, [90, 1], [99, 1]],
  ['PageUp', false, [5, 1], [0, 1]],
  ['Home', false, [5, 2], [5, 0]],
  ['End', true, [5, 2], [99, 3]]
])('%s (far: %s) leads from %j to %j', (key, far, [row, column], expected) => {
  const place = moved({ row, column }, key, far, extent)!;
  expect([place.row, place.column]).toEqual(expected);
});

it('leaves other keys alone', () => {
  expect(moved({ row: 0, column: 0 }, 'Tab', false, extent)).toBeNull();
});

it('moves a column either way, to the very end too', () => {
  expect(reordered(['a', 'b', 'c'], 'a', 'c')).toEqual(['b', 'c', 'a']);
  expect(reordered(['a', 'b', 'c'], 'c', 'a')).toEqual(['c', 'a', 'b']);
});
