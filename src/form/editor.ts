import type { TranslationBundle } from '@jupyterlab/translation';
import { ApiError, messageOf } from '../data/client';
import { parse, same, stringify } from '../data/json';
import { isOutOfReach } from '../data/reach';
import { Model } from '../ui/model';
import { answered, Draft, DraftError, fromDraft, toDraft } from './draft';
import { fitted, Shape } from './shape';

/** Store JSON text, or remove the field for null, provided that `seen` is what it holds now. */
export type Save = (text: string | null, seen: string | null) => Promise<void>;

export type Status =
  | { kind: 'idle' | 'saving' | 'saved' }
  | {
      kind: 'refused';
      message: string;
      canRetry?: boolean;
      /** Nothing is wrong with the edit. It waits for the drive or the server to come back. */
      isWaiting?: boolean;
      question?: DraftError['question'];
    }
  | { kind: 'conflict'; mine: string | null; theirs: string | null };

export interface IEditorState {
  readonly shape: Shape;
  readonly draft: Draft;
  readonly status: Status;
}

/**
 * The editing of one field. What was typed is kept until it is stored or the user gives it up:
 * neither a change from elsewhere nor a refusal replaces it.
 */
export class FieldEditor extends Model<IEditorState> {
  constructor(
    private _shape: Shape,
    private _stored: string | null,
    public save: Save,
    private readonly _trans: TranslationBundle
  ) {
    super({ shape: _shape, draft: undefined, status: { kind: 'idle' } });
    this._showStored({ kind: 'idle' });
  }

  get isDirty(): boolean {
    return this._seen !== undefined;
  }

  /** Take note of what is declared and stored now. */
  follow(shape: Shape, stored: string | null): void {
    if (shape !== this._shape || stored !== this._stored) {
      [this._shape, this._stored] = [shape, stored];
      if (!this.isDirty) {
        this._showStored(this.state.status);
      }
    }
  }

  type(draft: Draft): void {
    if (!this.isDirty) {
      this._seen = this._stored;
    }
    const { status } = this.state;
    this.update({ draft, status: status.kind === 'conflict' ? status : { kind: 'idle' } });
  }

  /** Store what was typed, and say whether the field is now saved. Saves never overlap. */
  commit(): Promise<boolean> {
    return (this._turn = this._turn.then(() => this._commit()));
  }

  /** Send again what failed with this status, unless it has been touched since: half a word is not to be stored. */
  resend(failed: Status): void {
    if (this.state.status === failed) {
      void this.commit();
    }
  }

  remove(): Promise<boolean> {
    this.type(undefined);
    return this.commit();
  }

  /** Give up what was typed. */
  revert(): void {
    this._seen = undefined;
    this._showStored({ kind: 'idle' });
  }

  /** Settle a conflict in favour of what was typed. */
  overrule(): Promise<boolean> {
    if (this.state.status.kind === 'conflict') {
      this._seen = this.state.status.theirs;
      this.update({ status: { kind: 'idle' } });
    }
    return this.commit();
  }

  answer(typed: string, meant: string): Promise<boolean> {
    this.type(answered(this.state.draft, typed, meant));
    return this.commit();
  }

  private async _commit(): Promise<boolean> {
    const { shape, draft, status } = this.state;
    if (this._seen === undefined || status.kind === 'conflict') {
      return !this.isDirty;
    }
    let text: string | null = null;
    try {
      const value = fromDraft(shape, draft, this._trans);
      text = value === undefined || value === null ? null : stringify(value);
      const isBlankRow =
        text === null && Array.isArray(draft) && draft.length > 0 && this._seen === '[]';
      if (isBlankRow || same(text, this._seen)) {
        return this._settle(draft, text, 'idle');
      }
      this.update({ status: { kind: 'saving' } });
      const storedBefore = this._stored;
      await this.save(text, this._seen);
      if (this._stored === storedBefore) {
        this._stored = text; // The store has not caught up yet.
      }
      return this._settle(draft, text, 'saved');
    } catch (error) {
      const status = statusOf(error, text);
      if (status.kind === 'conflict' && same(status.theirs, text)) {
        // An earlier try got through, and only its answer was lost.
        this._stored = text;
        return this._settle(draft, text, 'saved');
      }
      // If more was typed meanwhile, that is sent when the typing ends.
      const isOvertaken = isWaiting(status) && this.state.draft !== draft;
      this.update({ status: isOvertaken ? this.state.status : status });
      return false;
    }
  }

  private _settle(draft: Draft, text: string | null, kind: 'idle' | 'saved'): boolean {
    if (this.state.draft === draft) {
      this._seen = undefined;
      this._showStored({ kind });
    } else if (this.isDirty) {
      this._seen = text; // More was typed while it was being saved.
    }
    return true;
  }

  private _showStored(status: Status): void {
    const value = this._stored === null ? null : parse(this._stored);
    const shape = fitted(this._shape, value);
    this.update({ shape, draft: toDraft(shape, value ?? undefined), status });
  }

  /** What was stored when the typing began. Undefined while there is nothing to save. */
  private _seen: string | null | undefined;
  private _turn = Promise.resolve(true);
}

export function isWaiting(status: Status): boolean {
  return status.kind === 'refused' && !!status.isWaiting;
}

function statusOf(error: unknown, mine: string | null): Status {
  if (error instanceof DraftError) {
    return { kind: 'refused', message: error.message, question: error.question };
  }
  if (error instanceof ApiError && error.conflicts.length) {
    return { kind: 'conflict', mine, theirs: error.conflicts[0].text };
  }
  if (isOutOfReach(error)) {
    return { kind: 'refused', message: messageOf(error), canRetry: true, isWaiting: true };
  }
  const fault = error instanceof ApiError ? error.faults[0] : undefined;
  return { kind: 'refused', message: fault?.message ?? messageOf(error), canRetry: !fault };
}
