import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { circles, importsOf, loadedWith, readSources, upward } from './imports';

/** A part imports only those on lower rows. */
const FLOORS = [
  ['index.ts'],
  ['sidebar', 'compare', 'notebook', 'pygsti'],
  ['page', 'search'],
  ['actions'],
  ['form'],
  ['ui'],
  ['tokens.ts'],
  ['data']
];

describe('src/', () => {
  const imports = importsOf(readSources(dirname(__dirname)));

  it('has floors that import only those below', () => {
    expect(upward(imports, FLOORS)).toEqual([]);
  });

  it('has no circle among files or folders', () => {
    expect(circles(imports)).toEqual([]);
  });

  it("has a parser of pyGSTi's files that stands alone", () => {
    const isInParser = (path: string) => path.startsWith('pygsti/parser/');
    const ofParser = imports.filter(({ from }) => isInParser(from));
    const outside = ofParser.filter(
      ({ from, to }) => !isInParser(to) && !(from.includes('/cli/') && to.startsWith('node:'))
    );
    expect(ofParser).not.toEqual([]);
    expect(outside).toEqual([]);
  });

  it('loads no form, parser or bundled library at start-up', () => {
    const loaded = loadedWith(imports, 'index.ts');
    expect(loaded).toContain('data/store.ts');
    const isHeavy = /^(form\/|pygsti\/parser\/|(?!@jupyterlab\/|@lumino\/|react$)(?!.*\.tsx?$))/;
    expect(loaded.filter(name => isHeavy.test(name))).toEqual([]);
  });
});

describe('the check of the structure', () => {
  it.each([
    "import { b } from '../page/b';",
    "import '../page/b';",
    "import type { B } from '../page/b';",
    "export * from '../page/b';",
    "export type { B } from '../page/b';",
    "type B = import('../page/b').B;",
    'const load = () => import(`../page/b`);',
    "const start = () => new Worker(new URL('../page/b.js', import.meta.url));"
  ])('sees %s', line => {
    const imports = importsOf({ 'ui/a.ts': line, 'page/b.tsx': "import '../ui/a';" });
    expect(upward(imports, FLOORS)).toEqual(['ui/a.ts > page/b.tsx']);
    expect(circles(imports)).toEqual(['ui > page > ui']);
  });

  it('refuses an import of a part on the same floor', () => {
    const imports = importsOf({ 'page/a.ts': "import '../search';", 'search/index.ts': '' });
    expect(upward(imports, FLOORS)).toEqual(['page/a.ts > search/index.ts']);
  });

  it('finds a circle of files, and one that only folders make', () => {
    const files = { 'ui/a.ts': "import './b';", 'ui/b.ts': "import './a';" };
    expect(circles(importsOf(files))).toEqual(['ui/a.ts > ui/b.ts > ui/a.ts']);
    const folders = {
      'ui/x/a.ts': "import '../y/a';",
      'ui/x/b.ts': '',
      'ui/y/a.ts': '',
      'ui/y/b.ts': "import '../x/b';"
    };
    expect(circles(importsOf(folders))).toEqual(['ui/x > ui/y > ui/x']);
  });

  it('stops at what it cannot place or follow', () => {
    const stray = importsOf({ 'new/a.ts': "import '../ui/b';", 'ui/b.ts': '' });
    expect(() => upward(stray, FLOORS)).toThrow('new/a.ts is on no floor');
    expect(() => importsOf({ 'a.ts': 'import(name);' })).toThrow('cannot be followed');
    expect(() => importsOf({ 'a.ts': "import './b';" })).toThrow('not in src/');
  });

  it('tells what loads at once from what loads later', () => {
    const imports = importsOf({
      'a.ts': "import './b'; import type { C } from './c'; import('./c');",
      'b.ts': "export * from 'diff';",
      'c.ts': ''
    });
    expect(loadedWith(imports, 'a.ts')).toEqual(['a.ts', 'b.ts', 'diff']);
  });
});
