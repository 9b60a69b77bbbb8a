/** Reading a file of any kind, whole or in chunks. */

import { dictionaryReader, oneCircuitReader } from './circuit-files';
import type { GstWarning } from './errors';
import { modelReader } from './model/reader';
import type { Input, ReadOptions } from './options';
import { Source, type LineReader } from './source';
import { DataReader } from './table/data-reader';
import { afterPreamble } from './table/preamble';
import { listReader } from './table/list-reader';
import type { TableData } from './table/table';
import { TimedReader } from './table/timed-reader';
import type { Circuit, Model } from './types';

export const KINDS = ['circuit', 'list', 'dict', 'data', 'multi', 'timed', 'model'] as const;
export type Kind = (typeof KINDS)[number];

interface Contents extends Record<TableData['kind'], TableData> {
  circuit: Circuit;
  dict: Record<string, Circuit>;
  model: Model;
}

/** A file that has been read. It is plain data, so `postMessage` can carry it. */
export type GstDocument<K extends Kind = Kind> = {
  [Each in K]: {
    kind: Each;
    content: Contents[Each];
    /** The first `LIMITS.warnings` of them. */
    warnings: GstWarning[];
    warningCount: number;
  };
}[K];

const READERS: { [K in Kind]: (source: Source, options: ReadOptions) => LineReader<Contents[K]> } =
  {
    circuit: oneCircuitReader,
    list: listReader,
    dict: dictionaryReader,
    data: (source, options) =>
      afterPreamble(source, preamble => new DataReader(source, 'data', preamble, options)),
    multi: (source, options) =>
      afterPreamble(source, preamble => new DataReader(source, 'multi', preamble, options)),
    timed: (source, options) =>
      afterPreamble(source, preamble => new TimedReader(source, preamble, options)),
    model: modelReader
  };

const PROGRESS_BYTES = 1 << 20;

/** Reads one file as its bytes arrive. After `finish` or an error it cannot be used again. */
export class GstReader<K extends Kind = Kind> {
  private readonly _source: Source;
  private _reader: LineReader<Contents[K]> | null;
  private _bytesRead = 0;

  constructor(
    private readonly _kind: K,
    private readonly _options: ReadOptions = {}
  ) {
    checkChoice('kind', _kind, KINDS);
    checkChoice('collisionAction', _options.collisionAction ?? 'aggregate', COLLISION_ACTIONS);
    checkChoice('withTimes', _options.withTimes ?? 'auto', ['auto', true, false]);
    this._source = new Source(_options);
    this._reader = READERS[_kind](this._source, _options);
  }

  /** What has been pushed, also after an error, with UTF-16 turned into UTF-8. Not a copy. */
  get bytes(): Uint8Array {
    return this._source.bytes.subarray(0, this._source.length);
  }

  /** A chunk may end anywhere. It is copied, so its buffer can be used again. */
  push(chunk: Uint8Array): void {
    const reader = this._takeReader();
    for (let at = 0; at < chunk.length; at += PROGRESS_BYTES) {
      const part = chunk.subarray(at, at + PROGRESS_BYTES);
      this._source.push(part, reader);
      this._bytesRead += part.length;
      this._options.onProgress?.(this._bytesRead, this._options.totalBytes);
    }
    this._reader = reader;
  }

  finish(): GstDocument<K> {
    const reader = this._takeReader();
    this._source.end(reader);
    const content = reader.finish();
    const { warnings, warningCount } = this._source;
    return { kind: this._kind, content, warnings, warningCount };
  }

  private _takeReader(): LineReader<Contents[K]> {
    const reader = this._reader;
    if (!reader) {
      throw new Error('This reader has finished or failed. Make a new one.');
    }
    this._reader = null;
    return reader;
  }
}

const COLLISION_ACTIONS = ['aggregate', 'keepseparate'];

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (!choices.includes(value)) {
    throw new RangeError(`${name} must be one of ${choices.join(', ')}, not ${String(value)}.`);
  }
}

export function readDocument<K extends Kind>(
  kind: K,
  input: Input,
  options: ReadOptions = {}
): GstDocument<K> {
  const bytes = typeof input === 'string' ? new TextEncoder().encode(input) : input;
  const reader = new GstReader(kind, { ...options, totalBytes: bytes.length });
  reader.push(bytes);
  return reader.finish();
}

export function isTable(document: GstDocument): document is GstDocument<TableData['kind']> {
  return !['circuit', 'dict', 'model'].includes(document.kind);
}

/** The buffers to list in `postMessage`, so that a table is moved and not copied. */
export function transferablesOf(document: GstDocument): ArrayBuffer[] {
  const values: unknown[] = isTable(document) ? Object.values(document.content) : [];
  return values.filter(ArrayBuffer.isView).map(view => view.buffer as ArrayBuffer);
}
