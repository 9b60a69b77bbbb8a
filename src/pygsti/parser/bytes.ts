/** Text and lines in raw bytes. */

const LF = 10;
const CR = 13;

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Decode UTF-8, or Latin-1 where that is invalid. */
export function decode(
  bytes: Uint8Array,
  start: number,
  end: number,
  onLatin1?: () => void
): string {
  const part = bytes.subarray(start, end);
  try {
    return utf8.decode(part);
  } catch {
    onLatin1?.();
    // TextDecoder's 'latin1' is really Windows-1252, and only on some platforms.
    let text = '';
    for (let at = 0; at < part.length; at += 4096) {
      text += String.fromCharCode(...part.subarray(at, at + 4096));
    }
    return text;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The position of the next CR or LF, or `end`. */
export function lineEnd(view: DataView, at: number, end: number): number {
  for (; at < end; at++) {
    // Step over four bytes at a time while none is below 14: only such a byte borrows.
    for (; at + 4 < end; at += 4) {
      const four = view.getInt32(at, true);
      if (((four - 0x0e0e0e0e) & ~four & 0x80808080) !== 0) {
        break;
      }
    }
    const byte = view.getUint8(at);
    if (byte === LF || byte === CR) {
      break;
    }
  }
  return at;
}

/** The text of a line, counted from 1; '' past the end. */
export function lineText(bytes: Uint8Array, line: number): string {
  const view = viewOf(bytes);
  let start = 0;
  for (let skipped = 1; skipped < line && start < bytes.length; skipped++) {
    const end = lineEnd(view, start, bytes.length);
    start = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
  }
  return decode(bytes, start, lineEnd(view, start, bytes.length));
}
