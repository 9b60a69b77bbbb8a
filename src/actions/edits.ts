import type { BulkEdit } from '../data/generated';
import type { ITierStore } from '../tokens';
import { Model } from '../ui/model';

const MAX_STEPS = 100;

export type Way = 'undo' | 'redo';

/** Something that can be undone or redone: an edit of one field, or the import of a `source`. */
export interface IStep {
  edit?: BulkEdit;
  /** The references of the tiers that the edit was for. */
  refs?: readonly string[];
  source?: string;
  /** Gives the step that takes this back in its turn, if there is one. */
  take(): Promise<IStep | undefined>;
}

/** What was done to one table, in order. It reaches the server one step at a time. */
export class EditHistory extends Model<Record<Way, readonly IStep[]>> {
  constructor(private readonly _store: Pick<ITierStore, 'post'>) {
    super({ undo: [], redo: [] });
  }

  /** With `seen`, it is refused unless that is what the field holds. */
  set(refs: string[], key: string, text: string | null, seen?: string | null): Promise<BulkEdit> {
    const expected = seen === undefined ? [] : [{ key, text: seen }];
    return this._inTurn(async () => {
      const change = { key, text };
      const edit = await this._store.post('tiers/set', { names: refs, change, expected });
      if (edit.cells.length) {
        this.add(this._stepOf(edit, refs));
      }
      return edit;
    });
  }

  add(step: IStep): void {
    this.update({ undo: [...this.state.undo, step].slice(-MAX_STEPS), redo: [] });
  }

  /** Gives the edit that it made, if it made one. A step that fails stays, to be tried again. */
  step(way: Way): Promise<BulkEdit | undefined> {
    return this._inTurn(async () => this._take(way, this.state[way].at(-1)));
  }

  /** For a step's own notice, which can undo it whatever came later. */
  async undoOutOfTurn(step: IStep): Promise<void> {
    await this._inTurn(() => this._take('undo', step));
  }

  /** Give up the next step, so that those before it can be reached. */
  skip(way: Way): void {
    this.update({ [way]: this.state[way].slice(0, -1) });
  }

  private async _take(way: Way, step: IStep | undefined): Promise<BulkEdit | undefined> {
    const inverse = await step?.take();
    const back = way === 'undo' ? 'redo' : 'undo';
    this.update({
      [way]: this.state[way].filter(one => one !== step),
      [back]: inverse?.edit?.cells.length ? [...this.state[back], inverse] : this.state[back]
    });
    return inverse?.edit;
  }

  private _stepOf(edit: BulkEdit, refs: readonly string[]): IStep {
    const take = async () => this._stepOf(await this._store.post('tiers/undo', edit), refs);
    return { edit, refs, take };
  }

  private _inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this._turn.then(work);
    this._turn = result.catch(() => undefined);
    return result;
  }

  private _turn: Promise<unknown> = Promise.resolve();
}

const histories = new Map<string, EditHistory>();

/** It outlives the view, so an edit can be undone after a look at another page. A tier's `id` is its reference. */
export function historyOf(store: ITierStore, id: string): EditHistory {
  if (!histories.has(id)) {
    histories.set(id, new EditHistory(store));
  }
  return histories.get(id)!;
}
