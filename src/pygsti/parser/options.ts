import type { GstWarning } from './errors';
import type { Id, Lookup } from './types';

/** A whole file: its bytes, or its text. */
export type Input = Uint8Array | string;

export interface CircuitOptions {
  lookup?: Lookup;
  /** Keep `(..)^n` as one sub-circuit instead of expanding it. Default: true. */
  createSubcircuits?: boolean;
  /** The lines of a circuit without `@`. Default: `'auto'`, its targets. */
  lineLabels?: Id[] | 'auto';
}

export interface FileOptions {
  onWarning?: (warning: GstWarning) => void;
  /** Called after each chunk, and at least once a megabyte. */
  onProgress?: (bytesRead: number, totalBytes: number | undefined) => void;
}

export interface ListOptions extends FileOptions, Omit<CircuitOptions, 'lookup'> {
  /** Stands for the `lineLabels` 0 to n - 1. */
  numLines?: number;
}

export interface LookupOptions extends FileOptions {
  /** Fetches the dictionary that `## Lookup` names. The path is relative to the data file. */
  readLookup?: (path: string) => Input;
}

export interface MultiOptions extends LookupOptions {
  /** Whether a repeated circuit joins its first row (the default) or gets its own. */
  collisionAction?: 'aggregate' | 'keepseparate';
  /** Keep counts of zero in the rows. Default: true. */
  recordZeroCounts?: boolean;
  /** Skip a count line that has no count above zero. Default: true. */
  ignoreZeroCountLines?: boolean;
}

export interface DataOptions extends MultiOptions {
  /** True allows time blocks only, false count lines only. Default: `'auto'`, both. */
  withTimes?: boolean | 'auto';
}

export interface TimedOptions
  extends
    LookupOptions,
    Pick<CircuitOptions, 'createSubcircuits'>,
    Pick<MultiOptions, 'recordZeroCounts'> {}

/** Each kind of file uses the options that apply to it. */
export interface ReadOptions extends ListOptions, DataOptions {
  /** The file's size, if known. It saves memory and is passed to `onProgress`. */
  totalBytes?: number;
}
