import { useEffect, useRef, useState } from 'react';
import type { TableRow } from '../data/generated';
import { useLab } from '../ui/context';
import type { Target } from '../ui/references';
import { clamped, IExtent, IPlace } from './navigation';
import type { IRows, IRowsRequest } from './useRows';

export interface ICursor {
  /** Where it is, or was when its row was last seen. */
  place: IPlace;
  /** Undefined on the header, and while its tier is not among the rows that are loaded. */
  row?: TableRow;
  /** The tier that it is on, if another row has taken its place. */
  missing?: Target;
  moveTo(place: IPlace): void;
}

/**
 * The cursor is on a tier, and goes where that tier's row goes. It never passes to another by itself.
 * `onFound` is told if the row has gone far, to a page that is not loaded.
 */
export function useCursor(
  request: IRowsRequest,
  rows: IRows,
  extent: IExtent,
  onFound: (place: IPlace) => void
): ICursor {
  const { store } = useLab();
  const rowsId = JSON.stringify({ ...request, order: undefined });
  const [held, setHeld] = useState<IPlace & { rowsId: string; tier?: Target }>({
    rowsId,
    row: 0,
    column: 0
  });
  const found = rows.placeOf(held.tier?.ref);
  const place = clamped({ ...held, row: found ?? held.row }, extent);
  const there = rows.at(place.row);
  if (held.rowsId !== rowsId) {
    setHeld({ rowsId, row: Math.min(held.row, 0), column: held.column }); // The grid goes back to its top.
  } else if (held.tier ? found !== undefined && found !== held.row : there && !rows.isStale) {
    setHeld({ ...held, row: place.row, tier: there });
  }

  const missing = found === undefined && there && !rows.isStale ? held.tier : undefined;
  const latest = useRef({ request, onFound, place });
  latest.current = { request, onFound, place };
  useEffect(() => {
    let isWanted = !!missing;
    if (missing) {
      store.get('table/span', { ...latest.current.request, oneEnd: missing.ref }).then(
        ({ offset: row }) => {
          if (isWanted) {
            setHeld(now => ({ ...now, row }));
            latest.current.onFound({ ...latest.current.place, row });
          }
        },
        () => undefined // It has left the table.
      );
    }
    return () => void (isWanted = false);
  }, [store, missing, rows.loaded]);

  return {
    place,
    row: found === undefined ? undefined : there,
    missing: found === undefined && there ? held.tier : undefined,
    moveTo: to => setHeld({ ...to, rowsId, tier: rows.at(to.row) })
  };
}
