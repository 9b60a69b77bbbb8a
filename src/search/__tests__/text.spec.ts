import { expect, it } from 'vitest';
import { applyCompletion, pointsBefore, splitAt } from '../text';

it('counts a character beyond the basic plane as one place', () => {
  expect(pointsBefore('𠮷田 temp', 4)).toBe(3);
  expect(splitAt('𠮷田 temp > 3', 3, 7)).toEqual(['𠮷田 ', 'temp', ' > 3']);
});

it('puts the cursor after a completion, and doubles no space', () => {
  expect(applyCompletion('🧪 sol = DMF', 2, 5, 'solvent ')).toEqual({
    text: '🧪 solvent = DMF',
    cursor: 11
  });
  expect(applyCompletion('ta hot', 0, 2, 'tag:')).toEqual({ text: 'tag: hot', cursor: 4 });
});
