import type { Event } from '@jupyterlab/services';
import type { IDisposable } from '@lumino/disposable';
import { Poll } from '@lumino/polling';
import { Signal } from '@lumino/signaling';
import type { TierStore } from './store';

/** It must match tierlab/server/extension.py. */
const CHANGED_EVENT = 'https://tierlab.invalid/events/changed';
const PING_EVERY_MS = 4000;
const TICK_MS = 300;

/**
 * Keeps the store current. An event says that something changed, and the store then asks what.
 *
 * Events can be lost without notice, as behind a proxy that drops web sockets. So every few seconds we ask for one,
 * and for as long as it has not come, we poll. Each of those requests also catches up on whatever was missed.
 */
export class StoreSync implements IDisposable {
  constructor(
    private readonly _store: Pick<TierStore, 'sync'>,
    events: Pick<Event.IManager, 'stream'>
  ) {
    events.stream.connect(this._onEvent, this);
    this._poll = new Poll({
      name: 'tierlab:sync',
      factory: () => this._tick(),
      frequency: { interval: TICK_MS, backoff: true, max: 3000 },
      standby: 'when-hidden'
    });
  }

  get isDisposed(): boolean {
    return this._poll.isDisposed;
  }

  dispose(): void {
    this._poll.dispose();
    Signal.clearData(this);
  }

  private _onEvent(_: unknown, event: Event.Emission): void {
    if (event.schema_id === CHANGED_EVENT) {
      this._awaitsPing = false;
      if (event.changed) {
        this._hasNews = true;
        if (!this._isBusy && document.visibilityState === 'visible') {
          void this._poll.refresh();
        }
      }
    }
  }

  private async _tick(): Promise<void> {
    const ping = Date.now() - this._pingedAt > PING_EVERY_MS;
    if (!ping && !this._hasNews && !this._awaitsPing) {
      return;
    }
    if (ping) {
      [this._pingedAt, this._awaitsPing] = [Date.now(), true];
    }
    [this._hasNews, this._isBusy] = [false, true];
    try {
      await this._store.sync({ ping });
    } catch (error) {
      this._hasNews = true;
      throw error;
    } finally {
      this._isBusy = false;
    }
  }

  private readonly _poll: Poll;
  private _pingedAt = 0;
  private _awaitsPing = false;
  private _hasNews = false;
  private _isBusy = false;
}
