/** Lists, dictionaries and data sets, as the one kind of thing that the grid shows. */
import { CircuitTree, GstDocument, parseCircuitTree, Table, Term } from '../parser';
import { decode } from '../parser/bytes';

export type RowsDocument = GstDocument<'list' | 'dict' | 'data' | 'multi' | 'timed'>;

export interface IRows {
  readonly rowCount: number;
  /** The line of the file. It grows with the row. */
  line(row: number): number;
  text(row: number): string;
  tree(row: number): CircuitTree;
  filter(text: string): Uint32Array;
}

/** The parser expands a dictionary's circuits, so their lines and folded powers are taken from its checked text. */
export class DictionaryRows implements IRows {
  constructor(source: Uint8Array) {
    const byName = new Map<string, DictionaryRows['_entries'][0]>();
    decode(source, 0, source.length)
      .split(/\r\n?|\n/)
      .forEach((whole, index) => {
        const [, name, text] = /^(\w+)\s+(.+)$/.exec(whole.split('#')[0].trim()) ?? [];
        if (name) {
          byName.delete(name);
          byName.set(name, { name, text, line: index + 1 });
        }
      });
    this._entries = [...byName.values()];
  }

  get rowCount(): number {
    return this._entries.length;
  }

  name(row: number): string {
    return this._entries[row].name;
  }

  line(row: number): number {
    return this._entries[row].line;
  }

  text(row: number): string {
    return this._entries[row].text;
  }

  tree(row: number): CircuitTree {
    return parseCircuitTree(this.text(row), { createSubcircuits: false });
  }

  filter(text: string): Uint32Array {
    return Uint32Array.from(this._entries.keys()).filter(
      row => this.name(row).includes(text) || this.text(row).includes(text)
    );
  }

  private readonly _entries: { name: string; text: string; line: number }[];
}

export function rowsOf(document: RowsDocument, source: Uint8Array): IRows {
  return document.kind === 'dict' ? new DictionaryRows(source) : new Table(document.content);
}

/** The layers that are run. The parser counts a sub-circuit, as lists and timed data sets have them, as one. */
export function depthOf(terms: Term[]): number {
  const depth = (term: Term): number => {
    if (term.type === 'layer') {
      return term.members.reduce((most, member) => Math.max(most, depth(member)), 1);
    }
    return 'body' in term ? term.times * depthOf(term.body) : term.layers;
  };
  return terms.reduce((sum, term) => sum + depth(term), 0);
}

/** The first index below `count` whose value is at least `wanted`, or `count`. The values must grow. */
export function firstAtLeast(
  count: number,
  valueAt: (index: number) => number,
  wanted: number
): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    [low, high] = valueAt(middle) < wanted ? [middle + 1, high] : [low, middle];
  }
  return low;
}

/** The row whose circuit stands on the line, or null. */
export function rowOnLine(rows: IRows, line: number): number | null {
  const row = firstAtLeast(rows.rowCount, index => rows.line(index), line);
  return row < rows.rowCount && rows.line(row) === line ? row : null;
}
