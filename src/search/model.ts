import { Signal } from '@lumino/signaling';

/** What is in the sidebar's search box. Commands change it, perhaps before the box has been drawn. */
export class SearchModel {
  /** `wantsFocus` is set until the box has taken the focus. */
  state = { text: '', wantsFocus: false };
  readonly changed: Signal<this, void> = new Signal(this);

  update(changes: Partial<SearchModel['state']>): void {
    this.state = { ...this.state, ...changes };
    this.changed.emit();
  }
}
