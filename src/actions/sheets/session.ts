import { ApiError, messageOf } from '../../data/client';
import type {
  SheetFile,
  SheetImported,
  SheetOptions,
  SheetPage,
  SheetPreview
} from '../../data/generated';
import type { ITierStore } from '../../tokens';
import { Model } from '../../ui/model';

export const PAGE_SIZE = 50;

export type Shown = NonNullable<SheetPage['shown']>;

export interface ISessionState {
  readonly options: SheetOptions;
  readonly shown: Shown;
  readonly offset: number;
  /** The server's name for the file. */
  readonly upload?: string;
  /** While another is on its way, the last one stays. */
  readonly preview?: SheetPreview;
  readonly activity?: 'previewing' | 'importing';
  readonly failure?: string;
}

/** One file on its way in: what the user has said about it, and the server's preview of that. */
export class ImportSession extends Model<ISessionState> {
  constructor(
    private readonly _store: Pick<ITierStore, 'post'>,
    private readonly _parent: string,
    readonly file: SheetFile
  ) {
    super({ options: {}, shown: 'all', offset: 0 });
    this.refresh();
  }

  choose(change: SheetOptions): void {
    // Choices about rows and columns belong to the table that they were made in.
    const isOtherTable = 'sheet' in change || 'delimiter' in change;
    const { encoding, template } = this.state.options;
    const kept = isOtherTable ? { encoding, template } : this.state.options;
    this._ask({ options: { ...kept, ...change }, ...(isOtherTable && { offset: 0 }) });
  }

  /** With undefined, the column is guessed again. */
  chooseForColumn(option: 'columns' | 'types', column: number, value?: string | null): void {
    const others = (which: typeof option) =>
      this.state.options[which]?.filter(choice => choice.column !== column) ?? [];
    const chosen = value === undefined ? [] : [{ column, value }];
    this.choose({ types: others('types'), [option]: [...others(option), ...chosen] });
  }

  mend(row: number, column: number, text: string): void {
    const others = this.state.options.mended?.filter(
      one => one.row !== row || one.column !== column
    );
    this.choose({ mended: [...(others ?? []), { row, column, text }] });
  }

  include(row: number, isIncluded: boolean): void {
    const others = this.state.options.skipRows?.filter(one => one !== row) ?? [];
    this.choose({ skipRows: isIncluded ? others : [...others, row] });
  }

  show(shown: Shown, offset = 0): void {
    this._ask({ shown, offset });
  }

  /** Look at the project again. */
  refresh(): void {
    this._revision++;
    this._ask({});
  }

  /** Import what the latest preview shows. Undefined if that has problems, or if `failure` says why not. */
  async carryOut(): Promise<SheetImported | undefined> {
    await this._previewing;
    const { preview, options } = this.state;
    const fingerprint = preview?.fingerprint;
    if (!this._isCurrent) {
      this.refresh();
      return undefined;
    }
    if (!fingerprint) {
      this.show(preview?.counts.problem ? 'problem' : 'all');
      return undefined;
    }
    this.update({ activity: 'importing', failure: undefined });
    try {
      return await this._uploaded(upload =>
        this._store.post('sheet/import', { upload, parent: this._parent, options, fingerprint })
      );
    } catch (error) {
      this.refresh();
      await this._previewing;
      this.update({ failure: messageOf(error) });
      return undefined;
    } finally {
      this.update({ activity: undefined });
    }
  }

  /** Let the server forget the file. An import that is under way goes on. */
  dispose(): void {
    void Promise.resolve(this._previewing)
      .then(async () => {
        const { upload } = this.state;
        return upload && this._store.post('sheet/discard', { upload });
      })
      .catch(() => undefined);
  }

  /** Requests never overlap. Changes that are made meanwhile go into one more. */
  private _ask(change: Partial<ISessionState>): void {
    this._isCurrent = false;
    this._isDue = true;
    this.update({ ...change, activity: 'previewing', failure: undefined });
    this._previewing ??= this._preview();
  }

  private async _preview(): Promise<void> {
    let outcome: Partial<ISessionState> = {};
    while (this._isDue) {
      this._isDue = false;
      const { options, shown, offset } = this.state;
      const page = { options, shown, offset, limit: PAGE_SIZE, revision: this._revision };
      try {
        const preview = await this._uploaded(upload =>
          this._store.post('sheet/preview', { upload, parent: this._parent, ...page })
        );
        outcome = { preview };
        if (!this._isDue && shown !== 'all' && !preview.counts[shown]) {
          this.show('all');
        }
      } catch (error) {
        outcome = { failure: messageOf(error) };
      }
    }
    [this._previewing, this._isCurrent] = [null, 'preview' in outcome];
    this.update({ ...outcome, activity: undefined });
  }

  /** The server keeps few files, and none across a restart. Then it is sent again, and the mending is not lost. */
  private async _uploaded<T>(request: (upload: string) => Promise<T>): Promise<T> {
    if (this.state.upload) {
      try {
        return await request(this.state.upload);
      } catch (error) {
        if (!(error instanceof ApiError && error.status === 404)) {
          throw error;
        }
      }
    }
    const { upload } = await this._store.post('sheet/upload', this.file);
    this.update({ upload });
    return request(upload);
  }

  private _previewing: Promise<void> | null = null;
  private _isDue = false;
  private _isCurrent = false;
  private _revision = 0;
}
