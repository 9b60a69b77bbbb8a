/** A place in the grid. Row -1 is the header. */
export interface IPlace {
  row: number;
  column: number;
}

export interface IExtent {
  rows: number;
  columns: number;
  /** How many rows are in view. */
  page: number;
}

export function clamped({ row, column }: IPlace, { rows, columns }: IExtent): IPlace {
  return {
    row: Math.max(-1, Math.min(row, rows - 1)),
    column: Math.max(0, Math.min(column, columns - 1))
  };
}

/** Where a key leads, as in a spreadsheet: with Ctrl, all the way. Null if it is no key for moving. */
export function moved(from: IPlace, key: string, far: boolean, extent: IExtent): IPlace | null {
  const { row, column } = from;
  const targets: Record<string, Partial<IPlace>> = {
    ArrowUp: { row: far ? 0 : row - 1 },
    ArrowDown: { row: far ? Infinity : row + 1 },
    ArrowLeft: { column: far ? 0 : column - 1 },
    ArrowRight: { column: far ? Infinity : column + 1 },
    PageUp: { row: Math.max(0, row - extent.page) },
    PageDown: { row: row + extent.page },
    Home: { column: 0, row: far ? 0 : row },
    End: { column: Infinity, row: far ? Infinity : row }
  };
  return key in targets ? clamped({ ...from, ...targets[key] }, extent) : null;
}

/** The order with `key` put where `target` stands. */
export function reordered(order: readonly string[], key: string, target: string): string[] {
  const rest = order.filter(one => one !== key);
  rest.splice(order.indexOf(target), 0, key);
  return rest;
}
