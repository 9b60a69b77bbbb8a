/** Reads which file of `src/` imports which, and finds the imports that break its floors. */
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import ts from 'typescript';

/** Each file's text, by its path within `src/`. */
export type Sources = Record<string, string>;

export interface IImport {
  from: string;
  /** A path within `src/`, or the name of a package. */
  to: string;
  isPackage: boolean;
  /** `load` is whatever runs when the importing file is loaded. */
  when: 'load' | 'later' | 'never';
}

export function readSources(folder: string): Sources {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    path => /\.tsx?$/.test(path) && !path.includes('__tests__')
  );
  return Object.fromEntries(
    paths.map(path => [path.replaceAll(sep, '/'), readFileSync(join(folder, path), 'utf8')])
  );
}

function namedBy(node: ts.Node): [ts.Node | undefined, IImport['when']] | undefined {
  if (ts.isImportDeclaration(node)) {
    return [node.moduleSpecifier, node.importClause?.isTypeOnly ? 'never' : 'load'];
  }
  if (ts.isExportDeclaration(node) && node.moduleSpecifier) {
    return [node.moduleSpecifier, node.isTypeOnly ? 'never' : 'load'];
  }
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) {
    return [node.argument.literal, 'never'];
  }
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
    return [node.arguments[0], 'later'];
  }
  if (ts.isNewExpression(node) && node.arguments?.[1]?.getText() === 'import.meta.url') {
    return [node.arguments[0], 'later'];
  }
}

function resolve(sources: Sources, from: string, name: string): string {
  const stem = posix.join(posix.dirname(from), name.replace(/\.js$/, ''));
  const found = ['.ts', '.tsx', '/index.ts'].find(ending => stem + ending in sources);
  if (!found) {
    throw new Error(`${from} imports ${name}, which is not in src/.`);
  }
  return stem + found;
}

export function importsOf(sources: Sources): IImport[] {
  const imports: IImport[] = [];
  for (const [from, text] of Object.entries(sources)) {
    const visit = (node: ts.Node) => {
      const [name, when] = namedBy(node) ?? [];
      if (name && when) {
        if (!ts.isStringLiteralLike(name)) {
          throw new Error(`${from} imports ${name.getText()}, which cannot be followed.`);
        }
        const isPackage = !name.text.startsWith('.');
        const to = isPackage ? name.text : resolve(sources, from, name.text);
        imports.push({ from, to, isPackage, when });
      }
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(from, text, ts.ScriptTarget.Latest, true));
  }
  return imports;
}

/** Imports of a part that is on a higher floor, or beside the importer on its own. */
export function upward(imports: IImport[], floors: string[][]): string[] {
  const partOf = (path: string) => path.split('/')[0];
  const floorOf = (path: string) => {
    const floor = floors.findIndex(parts => parts.includes(partOf(path)));
    if (floor < 0) {
      throw new Error(`${path} is on no floor.`);
    }
    return floor;
  };
  return imports
    .filter(({ from, to, isPackage }) => !isPackage && partOf(from) !== partOf(to))
    .filter(({ from, to }) => floorOf(to) <= floorOf(from))
    .map(({ from, to }) => `${from} > ${to}`);
}

/** The two files or folders, side by side in one folder, that an import leads between. */
function siblings({ from, to }: IImport): string[] {
  const paths = [from.split('/'), to.split('/')];
  const depth = paths[0].findIndex((name, index) => name !== paths[1][index]);
  return paths.map(path => path.slice(0, depth + 1).join('/'));
}

/** Circles among the files and sub-folders of each folder. Any circle of files makes one of those. */
export function circles(imports: IImport[]): string[] {
  const graph = new Map<string, Set<string>>();
  for (const [from, to] of imports.filter(one => !one.isPackage).map(siblings)) {
    graph.set(from, (graph.get(from) ?? new Set<string>()).add(to));
  }
  const [found, done] = [[] as string[], new Set<string>()];
  const walk = (at: string, trail: string[]) => {
    if (trail.includes(at)) {
      found.push([...trail.slice(trail.indexOf(at)), at].join(' > '));
    } else if (!done.has(at)) {
      graph.get(at)?.forEach(next => walk(next, [...trail, at]));
      done.add(at);
    }
  };
  [...graph.keys()].forEach(start => walk(start, []));
  return found;
}

/** The files and packages that loading this file loads. */
export function loadedWith(imports: IImport[], file: string): string[] {
  const loaded = new Set([file]);
  for (const at of loaded) {
    imports
      .filter(one => one.from === at && one.when === 'load')
      .forEach(one => loaded.add(one.to));
  }
  return [...loaded];
}
