import type { BulkEdit } from '../data/generated';
import type { ITierStore } from '../tokens';
import { Model } from '../ui/model';

const MAX_STEPS = 100;

export type Way = 'undo' | 'redo';

/** The edits made in one table, which can be undone and redone. They reach the server one at a time, in order. */
export class EditHistory extends Model<Record<Way, readonly BulkEdit[]>> {
  constructor(private readonly _store: Pick<ITierStore, 'post'>) {
    super({ undo: [], redo: [] });
  }

  /** With `seen`, it is refused unless that is what the field holds. */
  set(names: string[], key: string, text: string | null, seen?: string | null): Promise<BulkEdit> {
    const expected = seen === undefined ? [] : [{ key, text: seen }];
    return this._inTurn(async () => {
      const edit = await this._store.post('tiers/set', { names, change: { key, text }, expected });
      if (edit.cells.length) {
        this.update({ undo: [...this.state.undo, edit].slice(-MAX_STEPS), redo: [] });
      }
      return edit;
    });
  }

  /** Gives what it changed, or undefined if there was nothing to do. A step that fails stays, to be tried again. */
  step(way: Way): Promise<BulkEdit | undefined> {
    return this._inTurn(async () => {
      const last = this.state[way].at(-1);
      if (last) {
        const inverse = await this._store.post('tiers/undo', last);
        const back = way === 'undo' ? 'redo' : 'undo';
        this.update({
          [way]: this.state[way].slice(0, -1),
          [back]: inverse.cells.length ? [...this.state[back], inverse] : this.state[back]
        });
        return inverse;
      }
    });
  }

  /** Give up the next step, so that those before it can be reached. */
  skip(way: Way): void {
    this.update({ [way]: this.state[way].slice(0, -1) });
  }

  private _inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this._turn.then(work);
    this._turn = result.catch(() => undefined);
    return result;
  }

  private _turn: Promise<unknown> = Promise.resolve();
}

const histories = new Map<string, EditHistory>();

/** It outlives the view, so an edit can be undone after a look at another page. */
export function historyOf(store: ITierStore, id: string): EditHistory {
  if (!histories.has(id)) {
    histories.set(id, new EditHistory(store));
  }
  return histories.get(id)!;
}
