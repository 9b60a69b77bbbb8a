import { Signal } from '@lumino/signaling';

/** State that lives outside React, and is a new object after each change. */
export class Model<State extends object> {
  readonly changed: Signal<this, void> = new Signal(this);

  constructor(public state: Readonly<State>) {}

  update(changes: Partial<State>): void {
    this.state = { ...this.state, ...changes };
    this.changed.emit();
  }
}
