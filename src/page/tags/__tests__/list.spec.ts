import { expect, it } from 'vitest';
import { readTags, showsAsChips, tagQuery, withTyped } from '../list';

function level(declared?: object, privateKeys: string[] = []) {
  const fieldsSchema = JSON.stringify({ properties: { tags: declared } });
  return { type: 'Sample', hasNotebook: true, holdsData: false, fieldsSchema, privateKeys };
}

it('reads only a list of texts as tags', () => {
  expect(readTags('["b", "a", "b"]')).toEqual(['b', 'a']);
  expect([null, 'null', '[]'].map(readTags)).toEqual([[], [], []]);
  expect(['"a"', '["a", 1]', '{}'].map(readTags)).toEqual([null, null, null]);
});

it('leaves a field called tags in the form when it is something else', () => {
  expect(showsAsChips(level(), [])).toBe(true);
  expect(showsAsChips(level({ type: 'array', items: { type: 'string' } }), [])).toBe(true);
  expect(showsAsChips(level({ type: 'array', items: { type: 'integer' } }), [])).toBe(false);
  expect(showsAsChips(level({ type: 'string' }), [])).toBe(false);
  expect(showsAsChips(level(undefined, ['tags']), [])).toBe(false);
  expect(showsAsChips(level(), [{ key: 'tags', text: '3' }])).toBe(false);
});

it('adds several tags at once, and none twice', () => {
  expect(withTyped(['Repeat'], ' repeat, to do,, to do ')).toEqual(['Repeat', 'to do']);
});

it('quotes a tag that is more than a word', () => {
  expect(['répété', 'to do', '5"'].map(tagQuery)).toEqual([
    'tag:répété',
    'tag:"to do"',
    'tag:"5\\""'
  ]);
});
