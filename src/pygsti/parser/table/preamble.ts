/** The lines before a data file's first circuit. */

import { dictionaryReader } from '../circuit-files';
import { GstError, quote } from '../errors';
import type { LookupOptions } from '../options';
import { Source, type LineReader } from '../source';
import type { Lookup } from '../types';
import { partOf, type Word } from '../words';

export class Preamble {
  readonly directives = new Map<string, Word>();
  private readonly _comments: string[] = [];
  private _pastComments = false;

  get comment(): string {
    return this._comments.join('\n');
  }

  /** Take a blank line or a `#` line. */
  add(line: Word): void {
    const directive = /^##(?!#)([^=]*)=[^=]*$/.exec(line.text);
    if (directive) {
      this.directives.set(directive[1].trim(), partOf(line, directive[1].length + 3));
    } else if (line.text === '') {
      this._pastComments = true;
    } else if (!this._pastComments && !/^##[ \t]/.test(line.text)) {
      this._comments.push(line.text.slice(1).trim());
    }
  }

  lookup({ readLookup }: LookupOptions): Lookup {
    const path = this.directives.get('Lookup');
    if (!path) {
      return {};
    }
    try {
      if (!readLookup) {
        throw new Error('the readLookup option is needed to fetch it');
      }
      const input = readLookup(path.text);
      const source = new Source({});
      const reader = dictionaryReader(source);
      source.push(typeof input === 'string' ? new TextEncoder().encode(input) : input, reader);
      source.end(reader);
      return reader.finish();
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw new GstError(`cannot read the Lookup file ${quote(path.text)}: ${cause}`, path.place);
    }
  }
}

/** A reader that collects the preamble, and makes the reader for the other lines from it. */
export function afterPreamble<T>(
  source: Source,
  makeBody: (preamble: Preamble) => LineReader<T>
): LineReader<T> {
  const preamble = new Preamble();
  let body: LineReader<T> | undefined;
  return {
    line(start, end) {
      if (!body && (start === end || source.isComment(start, end))) {
        preamble.add(source.word(start, end));
      } else {
        (body ??= makeBody(preamble)).line(start, end);
      }
    },
    finish: () => (body ?? makeBody(preamble)).finish()
  };
}
