import { PathExt } from '@jupyterlab/coreutils';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import { ServerConnection } from '@jupyterlab/services';
import type { TranslationBundle } from '@jupyterlab/translation';
import { Poll } from '@lumino/polling';
import { messageOf } from '../../data/client';
import { downloadOf, Services } from './download';
import type { Failure, IJob, IRead, Message, Reading, Result, ViewKind } from './messages';
import { request } from './stream';

const CHECK_MS = 2000;
/** The longest wait after failures. */
const RETRY_MS = 15_000;

export interface IFileState {
  /** The last version that could be read. It stays while a later one is being read, or is faulty. */
  read?: IRead;
  failure?: Failure;
  /** What it was last taken for. */
  kind?: ViewKind;
  /** From 0 to 1, while the file is being read. */
  progress?: number;
}

export interface IFileOptions {
  context: DocumentRegistry.Context;
  services: Services;
  reading: Reading;
  trans: TranslationBundle;
  isVisible(): boolean;
  onChange(update: (state: IFileState) => IFileState): void;
}

/** Reads a file in a worker, and again whenever it or its lookup file changes. */
export class WatchedFile {
  constructor(private readonly _options: IFileOptions) {
    this._poll = new Poll({
      name: 'tierlab:gst',
      factory: () => this._check(),
      frequency: { interval: CHECK_MS, max: RETRY_MS },
      standby: () => !_options.isVisible() || 'when-hidden'
    });
    _options.context.fileChanged.connect(this._refresh, this);
  }

  dispose(): void {
    this._options.context.fileChanged.disconnect(this._refresh, this);
    this._poll.dispose();
    this._worker?.terminate();
  }

  private _refresh(): void {
    void this._poll.refresh();
  }

  private async _check(): Promise<void> {
    if (this._isBusy) {
      return;
    }
    this._isBusy = true;
    try {
      const version = await this._versionOf(this._options.context.path);
      if (version !== this._version || (await this._lookupChanged())) {
        this._report(state => ({ ...state, progress: 0 }));
        const result = await this._read();
        this._version = version;
        this._report(({ read }) =>
          result.type === 'read'
            ? { read: result, kind: result.document.kind }
            : { read, failure: result, kind: 'kind' in result ? result.kind : undefined }
        );
      }
    } catch (error) {
      this._version = undefined;
      const reason = this._explain(error);
      this._report(({ read, kind }) => ({ read, kind, failure: { type: 'unreadable', reason } }));
      throw error;
    } finally {
      this._isBusy = false;
    }
  }

  private async _read(): Promise<IRead | Failure> {
    const { services, context, reading } = this._options;
    const job: IJob = { download: await downloadOf(services, context.path), reading };
    this._lookup = undefined;
    for (;;) {
      const result = await this._run(job);
      if (result.type === 'unreadable') {
        throw new Error(result.reason);
      }
      if (result.type !== 'needs-lookup') {
        return result;
      }
      job.lookup = await this._fetchLookup(result.path).catch(error => this._explain(error));
    }
  }

  /** Never settles if this is disposed first. */
  private _run(job: IJob): Promise<Result> {
    return new Promise<Result>((resolve, reject) => {
      if (this._poll.isDisposed) {
        return;
      }
      this._worker = new Worker(new URL('./worker.js', import.meta.url));
      this._worker.onerror = this._worker.onmessageerror = () =>
        reject(new Error(this._options.trans.__('the reader did not start; reload the page')));
      this._worker.onmessage = ({ data }: MessageEvent<Message>) =>
        data.type === 'progress'
          ? this._report(state => ({ ...state, progress: data.fraction }))
          : resolve(data);
      this._worker.postMessage(job);
    }).finally(() => this._worker?.terminate());
  }

  private async _fetchLookup(written: string): Promise<Uint8Array> {
    const { services, context, trans } = this._options;
    const relative = written.replaceAll('\\', '/');
    const local = PathExt.join(PathExt.dirname(context.localPath), relative);
    if (/^(\/|\w:)/.test(relative) || /^\.\.(\/|$)/.test(local)) {
      throw new Error(
        trans.__('give its path from this file, within the folder that Jupyter serves')
      );
    }
    const drive = services.contents.driveName(context.path);
    const path = drive ? `${drive}:${local}` : local;
    this._lookup = { path };
    this._lookup.version = await this._versionOf(path);
    const response = await request(await downloadOf(services, path));
    return new Uint8Array(await response.arrayBuffer());
  }

  private async _lookupChanged(): Promise<boolean> {
    const lookup = this._lookup;
    return (
      !!lookup && lookup.version !== (await this._versionOf(lookup.path).catch(() => undefined))
    );
  }

  private async _versionOf(path: string): Promise<string> {
    const model = await this._options.services.contents.get(path, { content: false });
    return `${path} ${model.last_modified} ${model.size}`;
  }

  private _explain(error: unknown): string {
    const { trans } = this._options;
    if (error instanceof ServerConnection.NetworkError) {
      return trans.__('the server does not answer');
    }
    return error instanceof ServerConnection.ResponseError && error.response.status === 404
      ? trans.__('there is no such file')
      : messageOf(error);
  }

  private _report(update: (state: IFileState) => IFileState): void {
    if (!this._poll.isDisposed) {
      this._options.onChange(update);
    }
  }

  private readonly _poll: Poll;
  private _worker?: Worker;
  private _isBusy = false;
  private _version?: string;
  private _lookup?: { path: string; version?: string };
}
