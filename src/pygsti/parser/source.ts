import { decode, lineEnd, viewOf } from './bytes';
import { GstError, type GstWarning, type Place } from './errors';
import { LIMITS, overLimit } from './limits';
import type { ReadOptions } from './options';
import { toNumber, type Word } from './words';

const TAB = 9;
const CR = 13;
const SPACE = 32;
const HASH = 35;
const POINT = 46;
const ZERO = 48;
/** A decimal of up to this many characters is an exact integer over an exact power of ten. */
const EXACT_DIGITS = 15;

/** Takes a file's lines, each as a trimmed range of `Source.bytes`, and makes a result. */
export interface LineReader<T> {
  line(start: number, end: number): void;
  finish(): T;
}

/**
 * A file's bytes as they arrive, cut into lines.
 *
 * Readers work on ranges of the bytes and make strings only when they must: that is most of
 * their speed. UTF-16 is stored as UTF-8.
 */
export class Source {
  bytes: Uint8Array;
  length = 0;
  /** The number of the line that is being read. */
  line = 0;
  readonly warnings: GstWarning[] = [];
  warningCount = 0;

  /** The same bytes, to be read four at a time. */
  private _view: DataView;
  private _lineStart = 0;
  private _scanned = 0;
  private _sawLatin1 = false;
  private _encoding: 'utf-8' | InstanceType<typeof TextDecoder> | undefined;

  constructor(private readonly _options: ReadOptions) {
    this._checkSize(_options.totalBytes ?? 0);
    this.bytes = new Uint8Array(_options.totalBytes ?? 1024);
    this._view = viewOf(this.bytes);
  }

  /** Add bytes, and hand the lines that they complete to the reader. */
  push(chunk: Uint8Array, reader: LineReader<unknown>): void {
    this._append(chunk);
    if (this._encoding || this.length >= 3) {
      this._readLines(reader);
    }
    this._checkLine(this.length);
  }

  end(reader: LineReader<unknown>): void {
    this._readLines(reader);
    if (typeof this._encoding === 'object') {
      // Half a character at the end becomes U+FFFD, so that a cut file does not pass as whole.
      this._store(new TextEncoder().encode(this._encoding.decode()));
    }
    if (this._lineStart < this.length) {
      this._readLine(this.length, reader);
    }
    if (this.length === 0) {
      this.warn('the file is empty', 1);
    }
  }

  /** By how much to enlarge a full array, judging from the part of the file that is read. */
  growth(): number {
    return Math.min(32, Math.max(2, Math.ceil(this.bytes.length / (this._lineStart + 1)) + 1));
  }

  text(start: number, end: number): string {
    return decode(this.bytes, start, end, this._warnOfLatin1);
  }

  place(at: number): Place {
    return { line: this.line, column: this.text(this._lineStart, at).length + 1 };
  }

  word(start: number, end: number): Word {
    return { text: this.text(start, end), place: this.place(start) };
  }

  warn(message: string, line = this.line): void {
    if (this.warningCount++ < LIMITS.warnings) {
      this.warnings.push({ line, message });
    }
    this._options.onWarning?.({ line, message });
  }

  isComment(start: number, end: number): boolean {
    return start < end && this.bytes[start] === HASH;
  }

  /** The position of the first `#`, or `end`. */
  commentStart(at: number, end: number): number {
    const { bytes } = this;
    while (at < end && bytes[at] !== HASH) {
      at++;
    }
    return at;
  }

  skipBlanks(at: number, end: number): number {
    const { bytes } = this;
    while (at < end && (bytes[at] === SPACE || bytes[at] === TAB)) {
      at++;
    }
    return at;
  }

  trimEnd(start: number, end: number): number {
    const { bytes } = this;
    while (end > start && isSpace(bytes[end - 1])) {
      end--;
    }
    return end;
  }

  wordEnd(at: number, end: number): number {
    const { bytes } = this;
    while (at < end && bytes[at] !== SPACE && bytes[at] !== TAB) {
      at++;
    }
    return at;
  }

  /** The finite number in a range, or NaN. */
  number(start: number, end: number): number {
    const { bytes } = this;
    let digits = 0;
    let scale = 0;
    let at = start;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
        scale *= 10;
      } else if (bytes[at] === POINT && scale === 0 && at > start) {
        scale = 1;
      } else {
        break;
      }
    }
    if (at === end && end > start && end - start <= EXACT_DIGITS) {
      return scale ? digits / scale : digits;
    }
    return toNumber(this.text(start, end));
  }

  /** Whether a range holds exactly this ASCII text. */
  equals(start: number, end: number, text: string): boolean {
    let same = end - start === text.length;
    for (let i = 0; same && i < text.length; i++) {
      same = this.bytes[start + i] === text.charCodeAt(i);
    }
    return same;
  }

  /** Whether a range holds the same bytes as another. */
  repeats(start: number, end: number, otherStart: number, otherEnd: number): boolean {
    if (end - start !== otherEnd - otherStart) {
      return false;
    }
    const { bytes, _view: view } = this;
    while (start + 4 <= end && view.getInt32(start, true) === view.getInt32(otherStart, true)) {
      start += 4;
      otherStart += 4;
    }
    while (start < end && bytes[start] === bytes[otherStart++]) {
      start++;
    }
    return start === end;
  }

  private readonly _warnOfLatin1 = (): void => {
    if (!this._sawLatin1) {
      this._sawLatin1 = true;
      this.warn(
        'read text that is not UTF-8 as Latin-1; if it looks wrong, save the file as UTF-8'
      );
    }
  };

  private _append(chunk: Uint8Array): void {
    this._store(
      typeof this._encoding === 'object'
        ? new TextEncoder().encode(this._encoding.decode(chunk, { stream: true }))
        : chunk
    );
  }

  private _store(chunk: Uint8Array): void {
    const length = this.length + chunk.length;
    this._checkSize(length);
    if (length > this.bytes.length) {
      const larger = new Uint8Array(Math.min(2 * length, LIMITS.fileBytes));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
      this._view = viewOf(larger);
    }
    this.bytes.set(chunk, this.length);
    this.length = length;
  }

  private _detectEncoding(): void {
    const [first, second, third] = this.bytes.subarray(0, this.length);
    if ((first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff)) {
      this._encoding = new TextDecoder(first === 0xff ? 'utf-16le' : 'utf-16be');
      const soFar = this.bytes.slice(0, this.length);
      this.length = 0;
      this._append(soFar);
    } else {
      this._encoding = 'utf-8';
      if (first === 0xef && second === 0xbb && third === 0xbf) {
        this.bytes.copyWithin(0, 3, this.length);
        this.length -= 3;
      }
    }
  }

  private _readLines(reader: LineReader<unknown>): void {
    if (!this._encoding) {
      this._detectEncoding();
    }
    const { bytes, length } = this;
    let at = lineEnd(this._view, this._scanned, length);
    this._scanned = length;
    while (at < length) {
      if (bytes[at] === CR || at === 0 || bytes[at - 1] !== CR) {
        this._readLine(at, reader);
      }
      this._lineStart = at + 1;
      at = lineEnd(this._view, at + 1, length);
    }
  }

  private _readLine(end: number, reader: LineReader<unknown>): void {
    this._checkLine(end);
    this.line++;
    let start = this._lineStart;
    while (start < end && isSpace(this.bytes[start])) {
      start++;
    }
    reader.line(start, this.trimEnd(start, end));
  }

  private _checkLine(end: number): void {
    if (end - this._lineStart > LIMITS.lineBytes) {
      this._refuse(overLimit('bytes in a line', LIMITS.lineBytes));
    }
  }

  private _checkSize(length: number): void {
    if (length > LIMITS.fileBytes) {
      this._refuse(overLimit('bytes in a file', LIMITS.fileBytes));
    }
  }

  private _refuse(reason: string): never {
    throw new GstError(reason, { line: this.line + 1, column: 1 });
  }
}

function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CR);
}
