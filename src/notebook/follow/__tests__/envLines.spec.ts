import { expect, test } from 'vitest';
import { renameEnvCalls } from '../envLines';

const RENAMED = new Map([
  ['a', 'b'],
  ['b', "o'neil"],
  ["it's", 'c']
]);

test.each([
  [`project.env('a'); project.env( name="a")`, `project.env('b'); project.env( name="b")`],
  [`p.env('b'); p.env("b")`, `p.env('o\\'neil'); p.env("o'neil")`],
  [`p.env('it\\'s')`, `p.env('c')`],
  [`p.env(r"a"); p.env(f'a'); p.env('''a''')`, `p.env(r"b"); p.env(f'b'); p.env('''b''')`],
  [`p.env(r'b'); p.env(f'{a}')`, `p.env('o\\'neil'); p.env(f'{a}')`],
  [`project['a']; p.env('ab'); p.env(a)  # a`, `project['a']; p.env('ab'); p.env(a)  # a`]
])('%s', (source, expected) => {
  const updateSource = (start: number, end: number, text: string) => {
    source = source.slice(0, start) + text + source.slice(end);
  };
  renameEnvCalls({ getSource: () => source, updateSource }, RENAMED);
  expect(source).toBe(expected);
});
