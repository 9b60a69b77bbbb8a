import { expect, it } from 'vitest';
import { formatNumber } from '../../../ui/format';
import { categories, coordinate, ISeries, pointsOf } from '../points';

function series(label: string, scale: ISeries['scale'], values: string): ISeries {
  return { label, scale, values: JSON.parse(values) };
}

it('leaves out rows with no place on an axis, and keeps those with no colour', () => {
  const points = pointsOf(
    ['a', 'b', 'c', 'd', 'e', 'f'],
    series('x', 'linear', '[1.0, null, true, "4", 5, 0]'),
    series('y', 'log', '[10, 20, 30, 40, 0, 1e-9]'),
    series('c', 'category', '[false, 1, 1, 1, 1, null]')
  );
  expect(points).toEqual([
    { name: 'a', x: 1, y: 10, colour: 'false', caption: 'a\nx: 1\ny: 10\nc: false' },
    { name: 'f', x: 0, y: 1e-9, colour: undefined, caption: 'f\nx: 0\ny: 1e-9' }
  ]);
});

it('puts a bare day at local midnight, and takes nothing else for a date', () => {
  expect(coordinate('2025-03-10', 'time')).toEqual(new Date(2025, 2, 10));
  expect(coordinate('batch 7', 'time')).toBeUndefined();
  expect(coordinate('2025-13-45', 'time')).toBeUndefined();
});

it('orders categories naturally, and keeps the commonest', () => {
  const values = ['run 10', 'run 2', undefined, 'run 10', 'run 1', 'run 2'];
  expect(categories(values)).toEqual(['run 1', 'run 2', 'run 10']);
  expect(categories(values, 2)).toEqual(['run 2', 'run 10']);
});

it('writes ticks as a scientist would', () => {
  expect([0, 2025, 0.1 + 0.2, 2e-9, -3e7].map(formatNumber).join(' ')).toBe(
    '0 2025 0.3 2e-9 -3e+7'
  );
});
