import { GstError, GstReader, HEAD_BYTES, recognize } from '../parser';
import type { IJob, Result, ViewKind } from './messages';
import { chunksOf } from './stream';

/** Reads a file while it arrives. A fault in its text is a result; any other is thrown. */
export async function parse(
  response: Response,
  { reading, lookup }: Omit<IJob, 'download'>,
  onProgress: (fraction: number) => void
): Promise<Result> {
  const chunks = chunksOf(response, HEAD_BYTES);
  const { value: head } = await chunks.next();
  const kind = reading.kind ?? recognize(head)?.kind;
  if (!kind) {
    return { type: 'unrecognized' };
  }
  let wanted: string | undefined;
  let reader: GstReader<ViewKind> | undefined;
  try {
    reader = new GstReader(kind, {
      totalBytes: Number(response.headers.get('Content-Length')) || undefined,
      ignoreZeroCountLines: !reading.keepZeroLines,
      collisionAction: reading.keepSeparate ? 'keepseparate' : 'aggregate',
      onProgress: (read, total) => total && onProgress(Math.min(1, read / total)),
      readLookup: path => {
        if (lookup instanceof Uint8Array) {
          return lookup;
        }
        // The reader cannot wait, so it stops here at the header, and is started again with the file.
        wanted = lookup === undefined ? path : undefined;
        throw new Error(lookup);
      }
    });
    reader.push(head);
    for await (const chunk of chunks) {
      reader.push(chunk);
    }
    return { type: 'read', document: reader.finish(), source: reader.bytes };
  } catch (error) {
    if (!(error instanceof GstError)) {
      throw error;
    }
    if (wanted !== undefined) {
      return { type: 'needs-lookup', path: wanted };
    }
    const { line, column, reason } = error;
    const source = reader?.bytes ?? new Uint8Array();
    return { type: 'invalid', kind, line, column, reason, source };
  }
}
