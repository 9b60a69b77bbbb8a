import { expected, GstError, shifted, START, type Place } from './errors';

export interface Word {
  text: string;
  place: Place;
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A finite decimal number, or NaN. Unlike `Number`, it refuses '', `0x10` and `Infinity`. */
export function toNumber(text: string): number {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  // Adding zero turns -0 into 0.
  return Number.isFinite(value) ? value + 0 : NaN;
}

export function wordsOf({ text, place }: Word): Word[] {
  return Array.from(text.matchAll(/[^ \t]+/g), match => ({
    text: match[0],
    place: shifted(place, match.index)
  }));
}

/** A part of a word, without the blanks around it. */
export function partOf({ text, place }: Word, start: number, end?: number): Word {
  const part = text.slice(start, end);
  const trimmed = part.trimStart();
  return { text: trimmed.trimEnd(), place: shifted(place, start + part.length - trimmed.length) };
}

export function unexpected(what: string, word: Word): GstError {
  return new GstError(expected(what, word.text), word.place);
}

/** A position in a short text, for recursive-descent parsers. */
export class Cursor {
  at = 0;
  /** How many brackets are open. */
  protected depth = 0;

  constructor(
    readonly text: string,
    protected readonly origin = START
  ) {}

  get next(): string {
    return this.text.charAt(this.at);
  }

  take(literal: string): boolean {
    const found = this.text.startsWith(literal, this.at);
    if (found) {
      this.at += literal.length;
    }
    return found;
  }

  /** Take what a sticky pattern matches here, or ''. */
  match(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.at);
    if (pattern.test(this.text)) {
      this.at = pattern.lastIndex;
    }
    return this.text.slice(start, this.at);
  }

  skipBlanks(): void {
    while (this.next === ' ' || this.next === '\t') {
      this.at++;
    }
  }

  /** As `take`, and the blanks on both sides too. */
  takeSpaced(literal: string): boolean {
    this.skipBlanks();
    const found = this.take(literal);
    this.skipBlanks();
    return found;
  }

  expect(what: string): never {
    this.fail(expected(what, this.text.slice(this.at)));
  }

  fail(reason: string, at = this.at): never {
    throw new GstError(reason, shifted(this.origin, at));
  }
}
