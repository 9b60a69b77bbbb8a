import { useMemo, useRef } from 'react';
import type { ApiError } from '../data/client';
import type { TableRow } from '../data/generated';
import { useResource } from '../ui/context';
import { useLast } from '../ui/useLast';
import { useSettled } from '../ui/useSettled';

/** Two pages must cover all rows in view. */
const PAGE_SIZE = 100;
const PAUSE_MS = 80;
const NO_ROWS: TableRow[] = [];

export interface IScope {
  /** The reference of the tier that the rows are under. */
  name: string;
  level?: number;
  query: string;
}

export interface IRowsRequest extends IScope {
  sort: string;
  descending: boolean;
  /** An earlier answer's, to keep its rows where they were. */
  order?: string;
}

export interface IRows {
  /** Undefined until the first answer. */
  total?: number;
  /** Whether these are the rows of an earlier request, which stay up until the new ones come. */
  isStale: boolean;
  error?: ApiError;
  /** Names the order that these rows are in. */
  order?: string;
  at(index: number): TableRow | undefined;
  loaded: TableRow[];
  /** The place of this tier, if it is among those loaded. */
  placeOf(ref: string | undefined): number | undefined;
}

/** A jump counts only when the scroll bar has come to rest, so that dragging it asks for no page on the way. */
function usePage(wanted: number): number {
  const isAtRest = useSettled(wanted, PAUSE_MS) === wanted;
  const page = useRef(wanted);
  if (isAtRest || wanted === 0 || Math.abs(wanted - page.current) <= 1) {
    page.current = wanted;
  }
  return page.current;
}

/** The rows from `first` to `last`, kept current. */
export function useRows(request: IRowsRequest, first: number, last: number): IRows {
  const wanted = Math.floor(first / PAGE_SIZE);
  const page = usePage(wanted);
  const ask = (number: number) => ({ ...request, offset: number * PAGE_SIZE, limit: PAGE_SIZE });
  const upper = useResource('table/rows', ask(page));
  const needsLower = page === wanted && last >= (page + 1) * PAGE_SIZE;
  const lower = useResource('table/rows', needsLower ? ask(page + 1) : null);

  const fresh = useMemo(
    () => upper.data && [...upper.data.rows, ...(lower.data?.rows ?? [])],
    [upper.data, lower.data]
  );
  const kept = useLast(
    fresh && { offset: page * PAGE_SIZE, total: upper.data?.total, rows: fresh }
  );
  const { offset = 0, total, rows = NO_ROWS } = kept ?? {};
  return {
    total,
    isStale: !upper.data,
    order: upper.data?.order,
    error: upper.error ?? lower.error,
    at: index => rows[index - offset],
    loaded: rows,
    placeOf: ref => {
      const index = rows.findIndex(row => row.ref === ref);
      return index < 0 ? undefined : offset + index;
    }
  };
}
