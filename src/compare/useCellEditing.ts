import { useState } from 'react';
import type { EditHistory } from '../actions/edits';
import type { OpenProject, TableRow } from '../data/generated';
import { useLab } from '../ui/context';
import type { IOpenCell } from './CellEditor';
import { IField, shapeFor, storedIn } from './fields';

export interface ICellEditing {
  /** Usually one. Those that are still saving, or were refused, stay open. */
  open: readonly IOpenCell[];
  /** Says whether an editor was opened. `others` show what an empty, undeclared list or object holds. */
  begin(row: TableRow, field: IField, others: readonly TableRow[]): boolean;
  clear(row: TableRow, field: IField): void;
  close(cell: IOpenCell): void;
}

export function useCellEditing(
  project: OpenProject,
  history: EditHistory,
  onEdit: () => void,
  onError: (error: unknown) => void
): ICellEditing {
  const { trans } = useLab();
  const [open, setOpen] = useState<readonly IOpenCell[]>([]);

  const mayEdit = (row: TableRow, { holder }: IField): boolean => {
    const level = project.levels[row.level];
    let objection = project.readOnly;
    if (!level.hasNotebook) {
      objection = trans.__('%1 is only a folder, and has no fields.', row.name);
    } else if (level.privateKeys.includes(holder)) {
      objection = trans.__('%1 of %2 is private. Change it from Python.', holder, row.name);
    } else if (row.problems.some(problem => problem.kind === 'unreadable')) {
      objection = trans.__('The file of %1 cannot be read. Its page says why.', row.name);
    }
    if (objection) {
      onError(objection);
    }
    return !objection;
  };

  return {
    open,
    begin: (row, field, others) => {
      const key = field.holder;
      if (
        open.some(cell => cell.tier.ref === row.ref && cell.key === key) ||
        !mayEdit(row, field)
      ) {
        return false;
      }
      const inFile = storedIn(row, key);
      // The start is edited as the server understood it, whatever old form the file has it in.
      const stored = key === 'started' ? row.started && JSON.stringify(row.started) : inFile;
      const cell: IOpenCell = {
        tier: row,
        key,
        column: field.key,
        stored,
        shape: shapeFor(
          key,
          [project.levels[row.level]],
          others,
          field.nested ? { ...field, readsAs: 'json' } : field,
          inFile
        ),
        save: async (text, seen) =>
          void (await history.set([row.ref], key, text, seen === stored ? inFile : seen))
      };
      onEdit();
      setOpen(before => [...before, cell]);
      return true;
    },
    clear: (row, field) => {
      if (field.holder === field.key && mayEdit(row, field)) {
        onEdit();
        history.set([row.ref], field.key, null, storedIn(row, field.key)).catch(onError);
      }
    },
    close: cell => setOpen(before => before.filter(one => one !== cell))
  };
}
