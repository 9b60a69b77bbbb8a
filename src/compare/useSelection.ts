import { useRef, useState } from 'react';
import { useLab } from '../ui/context';
import type { IRows, IRowsRequest } from './useRows';

export interface ISelection {
  refs: ReadonlySet<string>;
  /** With `extend`, select all from the row that was toggled last, wherever that is now. */
  toggle(ref: string, extend: boolean): void;
  selectAll(): void;
  clear(): void;
  /** Drop those that have left the table since they were selected, and give the rest. */
  prune(): Promise<string[]>;
}

const NONE: ReadonlySet<string> = new Set();

/** The ticks are on tiers, so sorting and renaming keep them. Another search or level starts afresh. */
export function useSelection(
  request: IRowsRequest,
  rows: IRows,
  onError: (error: unknown) => void
): ISelection {
  const { store } = useLab();
  const scope = { name: request.name, level: request.level, query: request.query };
  const scopeId = JSON.stringify(scope);
  const [held, setHeld] = useState({ scopeId, refs: NONE });
  const anchor = useRef({ scopeId, ref: '' });
  if (held.scopeId !== scopeId) {
    setHeld({ scopeId, refs: NONE });
  }
  const { refs } = held;
  const change = (edit: (refs: string[]) => string[]) =>
    setHeld(now =>
      now.scopeId === scopeId ? { scopeId, refs: new Set(edit([...now.refs])) } : now
    );
  const add = (more: string[]) => change(before => [...before, ...more]);

  /** As they stand on screen, if both ends are there. */
  const addBetween = (oneEnd: string, otherEnd: string) => {
    const [one, other] = [rows.placeOf(oneEnd), rows.placeOf(otherEnd)];
    if (one === undefined || other === undefined) {
      store
        .get('table/span', { ...request, oneEnd, otherEnd })
        .then(span => add(span.refs), onError);
    } else {
      const length = Math.abs(one - other) + 1;
      add(Array.from({ length }, (_, step) => rows.at(Math.min(one, other) + step)!.ref));
    }
  };

  return {
    refs,
    toggle: (ref, extend) => {
      if (extend && anchor.current.ref && anchor.current.scopeId === scopeId) {
        addBetween(anchor.current.ref, ref);
      } else {
        change(before => (refs.has(ref) ? before.filter(one => one !== ref) : [...before, ref]));
      }
      anchor.current = { scopeId, ref };
    },
    selectAll: () => void store.get('table/span', request).then(all => add(all.refs), onError),
    clear: () => change(() => []),
    prune: async () => {
      const left = (await store.get('table/span', scope)).refs.filter(ref => refs.has(ref));
      change(() => left);
      return left;
    }
  };
}
