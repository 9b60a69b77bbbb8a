import { stepped } from '../ui/keys';
import type { IRow, TreeModel } from './model';

const TYPING_PAUSE_MS = 1000;
const PAGE_ROWS = 15;

/** Moves the selection as a tree view does, and jumps to a name as it is typed. */
export class TreeKeyboard {
  constructor(private readonly _model: TreeModel) {}

  get isTyping(): boolean {
    return Date.now() - this._typedAt < TYPING_PAUSE_MS;
  }

  /** Says whether the key meant something. */
  handle(key: string): boolean {
    const { rows, selected } = this._model;
    const index = rows.findIndex(row => row.ref === selected?.ref);
    const row: IRow | undefined = rows[index];
    const next = stepped(key, index, rows.length, PAGE_ROWS);
    if ([...key].length === 1 && (key !== ' ' || this.isTyping)) {
      this._type(key, Math.max(index, 0));
      return true;
    }
    if (next !== null) {
      this._select(rows[next]);
    } else if (key === 'ArrowRight' && row?.expanded === false) {
      this._model.setExpanded(row.ref, true);
    } else if (key === 'ArrowRight') {
      this._select(rows.at(index + 1)?.parent === selected?.ref ? rows[index + 1] : undefined);
    } else if (key === 'ArrowLeft' && row?.expanded) {
      this._model.setExpanded(row.ref, false);
    } else if (key === 'ArrowLeft') {
      this._select(rows.find(one => one.ref === row?.parent));
    } else {
      return false;
    }
    this._typedAt = 0;
    return true;
  }

  private _select(row: IRow | undefined): void {
    if (row) {
      this._model.select(row);
    }
  }

  private _type(key: string, from: number): void {
    this._typed = (this.isTyping ? this._typed : '') + key;
    this._typedAt = Date.now();
    const typed = this._typed.toLowerCase();
    const rows = [...this._model.rows.slice(from), ...this._model.rows.slice(0, from)];
    const exact = rows.find(row => row.name.toLowerCase() === typed);
    this._select(exact ?? rows.find(row => row.name.toLowerCase().startsWith(typed)));
    if (!exact) {
      // It may be under a row that is closed. If it is no name yet, more is still to be typed.
      const start =
        rows
          .filter(row => typed.startsWith(row.name.toLowerCase()))
          .map(row => row.name)
          .sort()
          .pop() ?? '';
      this._model.reveal(start + this._typed.slice(start.length)).catch(() => undefined);
    }
  }

  private _typed = '';
  private _typedAt = 0;
}
