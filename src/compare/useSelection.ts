import { useRef, useState } from 'react';
import { useLab } from '../ui/context';
import type { IRowsRequest } from './useRows';

const MAX_PAGE = 1000;

export interface ISelection {
  names: ReadonlySet<string>;
  /** With `extend`, select all from the row that was toggled last. */
  toggle(index: number, name: string, extend: boolean): void;
  selectAll(): void;
  clear(): void;
  /** Drop those that have left the table since they were selected, and give the rest. */
  prune(): Promise<string[]>;
}

const NONE: ReadonlySet<string> = new Set();

/** Rows are selected by name, so sorting keeps them. Another search or level starts afresh. */
export function useSelection(request: IRowsRequest, onError: (error: unknown) => void): ISelection {
  const { store } = useLab();
  const scope = { name: request.name, level: request.level, query: request.query };
  const scopeId = JSON.stringify(scope);
  const [held, setHeld] = useState({ scopeId, names: NONE });
  const anchor = useRef({ order: '', index: 0 });
  if (held.scopeId !== scopeId) {
    setHeld({ scopeId, names: NONE });
  }
  const { names } = held;
  const set = (next: Iterable<string>) => setHeld({ scopeId, names: new Set(next) });
  const allNames = async () => (await store.get('table/values', { ...scope, keys: '[]' })).names;

  const between = async (first: number, last: number) => {
    const found: string[] = [];
    for (let offset = first; offset <= last; offset += MAX_PAGE) {
      const limit = Math.min(MAX_PAGE, last - offset + 1);
      const { rows } = await store.get('table/rows', { ...request, offset, limit });
      found.push(...rows.map(row => row.name));
    }
    return found;
  };

  return {
    names,
    toggle: (index, name, extend) => {
      const order = JSON.stringify(request);
      if (extend && anchor.current.order === order) {
        const ends = [anchor.current.index, index];
        between(Math.min(...ends), Math.max(...ends)).then(
          more => set([...names, ...more]),
          onError
        );
      } else {
        set(names.has(name) ? [...names].filter(one => one !== name) : [...names, name]);
      }
      anchor.current = { order, index };
    },
    selectAll: () => void allNames().then(set, onError),
    clear: () => set([]),
    prune: async () => {
      const left = (await allNames()).filter(name => names.has(name));
      set(left);
      return left;
    }
  };
}
