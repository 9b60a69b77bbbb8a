import { Signal } from '@lumino/signaling';
import { ApiError, IReply } from './client';
import type { IResource, IResourceState } from './tokens';

export class Resource<T> implements IResource<T> {
  state: IResourceState<T> = {};
  /** Names this answer to the server's watcher. Null if the last request got no answer of ours. */
  token: string | null = null;

  constructor(private readonly _fetch: () => Promise<IReply<T>>) {}

  get isWatched(): boolean {
    return this._watchers > 0;
  }

  get isLoading(): boolean {
    return this._loading !== null;
  }

  /** Milliseconds for which nobody has listened. */
  get idleTime(): number {
    return this.isWatched ? 0 : Date.now() - this._idleSince;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    // React drops a listener and adds it again in one go, and that is no reason to ask the server.
    if (!this.isWatched && (this.token === null || this.idleTime > 50) && !this.isLoading) {
      void this.refresh();
    }
    const slot = () => listener();
    this._watchers += Number(this._changed.connect(slot));
    return () => {
      this._watchers -= Number(this._changed.disconnect(slot));
      this._idleSince = Date.now();
    };
  };

  /** Requests never overlap, so an older answer cannot replace a newer. Those asked for meanwhile become one. */
  refresh(): Promise<void> {
    if (this._loading === null) {
      return (this._loading = this._load().finally(() => (this._loading = null)));
    }
    return (this._queued ??= this._loading.then(() => {
      this._queued = null;
      return this.refresh();
    }));
  }

  private async _load(): Promise<void> {
    let state: IResourceState<T>;
    try {
      const { answer, token } = await this._fetch();
      [state, this.token] = [{ data: answer }, token];
    } catch (caught) {
      const error = caught instanceof ApiError ? caught : new ApiError({ message: `${caught}` }, 0);
      // Only our own server can say that a tier is gone. A proxy's error must not take a form away.
      state = {
        data: error.token === null || error.isPassing ? this.state.data : undefined,
        error
      };
      this.token = error.token;
    }
    const fingerprint = JSON.stringify([state.data, state.error?.message]);
    if (fingerprint !== this._fingerprint) {
      [this.state, this._fingerprint] = [state, fingerprint];
      this._changed.emit();
    }
  }

  private readonly _changed = new Signal<this, void>(this);
  private _watchers = 0;
  private _idleSince = Date.now();
  private _fingerprint = '';
  private _loading: Promise<void> | null = null;
  private _queued: Promise<void> | null = null;
}
