import { UUID } from '@lumino/coreutils';
import { ApiError } from '../../data/client';
import type { Piece } from '../../data/generated';
import type { ITierStore } from '../../tokens';
import { base64Of } from '../../ui/blobs';

const FIRST_PIECE_SIZE = 4 << 20;
const SMALLEST_PIECE_SIZE = 256 << 10;
const RETRY_DELAYS_MS = [500, 2000, 5000];

export type IfTaken = NonNullable<Piece['ifTaken']>;

export interface ITransfer {
  name: string;
  path: string;
  file: File;
  signal: AbortSignal;
  /** Asked if the name is taken. `refuse` leaves the file out. */
  resolveClash(): Promise<IfTaken>;
  onProgress(bytes: number): void;
}

/** Send one file in pieces. Gives the name that it got, or null if it was left out or cancelled. */
export async function transfer(
  store: Pick<ITierStore, 'post'>,
  { name, path, file, signal, resolveClash, onProgress }: ITransfer
): Promise<string | null> {
  const upload = { name, path, uploadId: UUID.uuid4() };
  const whole = { ...upload, size: file.size, modified: file.lastModified / 1000 };
  let [offset, pieceSize, failures] = [0, FIRST_PIECE_SIZE, 0];
  let ifTaken: IfTaken = 'refuse';
  let savedAs: string | null = null;
  try {
    while (savedAs === null && !signal.aborted) {
      const piece = file.slice(offset, offset + pieceSize);
      const data = await base64Of(piece);
      try {
        ({ savedAs } = await store.post('files/upload', { ...whole, offset, data, ifTaken }));
        [offset, failures] = [offset + piece.size, 0];
        onProgress(offset);
      } catch (error) {
        const status = error instanceof ApiError ? error.status : -1;
        if (status === 409 && ifTaken === 'refuse') {
          if ((ifTaken = await resolveClash()) === 'refuse') {
            break;
          }
        } else if (status === 413 && pieceSize > SMALLEST_PIECE_SIZE) {
          pieceSize /= 2; // A proxy in front of Jupyter may take as little as 1 MB.
        } else if ([0, 502, 503, 504].includes(status) && failures < RETRY_DELAYS_MS.length) {
          await new Promise(resolve => setTimeout(resolve, RETRY_DELAYS_MS[failures++]));
        } else {
          throw error;
        }
      }
    }
    return savedAs;
  } finally {
    if (savedAs === null) {
      await store.post('files/upload/cancel', upload).catch(() => undefined);
    }
  }
}
