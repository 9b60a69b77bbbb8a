import { ISignal, Signal } from '@lumino/signaling';

/** What is in the sidebar's search box. Commands change it, perhaps before the box has been drawn. */
export class SearchModel {
  /** Set until the box has taken the focus. */
  wantsFocus = false;

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  get query(): string {
    return this._query;
  }

  set query(query: string) {
    this._query = query;
    this._changed.emit();
  }

  focus(query = this._query): void {
    this.wantsFocus = true;
    this.query = query;
  }

  private _query = '';
  private readonly _changed = new Signal<this, void>(this);
}
