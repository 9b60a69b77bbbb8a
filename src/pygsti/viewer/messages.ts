/** What the viewer and its worker say to each other. */
import type { GstDocument, Kind } from '../parser';

/** A file with one circuit is shown as a list. */
export type ViewKind = Exclude<Kind, 'circuit'>;

/** What the user chose. It is kept with the layout, so it is plain JSON. */
export type Reading = {
  /** Without it, the kind is recognised from the content. */
  kind?: ViewKind;
  keepZeroLines?: boolean;
  keepSeparate?: boolean;
};

export interface IDownload {
  url: string;
  /** The same file from the contents service, as the text editor gets it: whole, and in base 64. */
  contentsUrl?: string;
  headers: Record<string, string>;
  credentials?: RequestCredentials;
}

export interface IJob {
  download: IDownload;
  reading: Reading;
  /** The file that `## Lookup` names, or why it could not be had. */
  lookup?: Uint8Array | string;
}

export interface IRead {
  type: 'read';
  document: GstDocument<ViewKind>;
  source: Uint8Array;
}

export interface IInvalid {
  type: 'invalid';
  kind: ViewKind;
  line: number;
  column: number;
  reason: string;
  source: Uint8Array;
}

export type Failure = IInvalid | { type: 'unrecognized' } | { type: 'unreadable'; reason: string };
export type Result = IRead | Failure | { type: 'needs-lookup'; path: string };
export type Message = Result | { type: 'progress'; fraction: number };
