/** Aux data: a Python dict literal. It is parsed, never run. */

import { LIMITS } from '../limits';
import type { Aux, AuxValue } from '../types';
import { Cursor } from '../words';

const NUMBER =
  /[+-]?(?:0x[\da-f_]+|0o[0-7_]+|0b[01_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d+)?)/iy;
const CONSTANT = /True|False|None/y;
const STRING_START = /[ur]?['"]/iy;
const ESCAPE = /x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[0-7]{1,3}/y;
const ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
  "'": "'",
  '"': '"'
};
/** Made once, because free text after `#` is common and a stack trace is slow. */
const INVALID = new Error('not a Python literal');

/** The dict, whose outer braces are optional; or null if the text is anything else. */
export function parsePythonDict(text: string): Aux | null {
  try {
    return new LiteralParser(text).whole();
  } catch (error) {
    if (error === INVALID) {
      return null;
    }
    throw error;
  }
}

class LiteralParser extends Cursor {
  whole(): Aux {
    const dict = this._dict(this.takeSpaced('{') ? '}' : '');
    this.skipBlanks();
    check(!this.next || this.next === '#');
    return dict;
  }

  private _value(): AuxValue {
    if (this.takeSpaced('{')) {
      return this._dict('}');
    }
    if (this.take('[')) {
      return this._items(']', () => this._value()).items;
    }
    if (this.take('(')) {
      const { items, comma } = this._items(')', () => this._value());
      return items.length === 1 && !comma ? items[0] : items;
    }
    const opening = this.match(STRING_START);
    if (opening) {
      return this._string(opening.slice(-1), /r/i.test(opening));
    }
    const constant = this.match(CONSTANT);
    if (constant) {
      return constant === 'None' ? null : constant === 'True';
    }
    const token = this.match(NUMBER).replaceAll('_', '');
    const size = Number(token.replace(/^[+-]/, ''));
    check(token !== '' && Number.isFinite(size));
    return token[0] === '-' ? 0 - size : size;
  }

  private _dict(closer: string): Aux {
    const { items } = this._items(closer, (): [string, AuxValue] => {
      const start = this.at;
      const key = this._value();
      const written = this.text.slice(start, this.at).trim();
      check(!/^[[{]/.test(written) && this.takeSpaced(':'));
      return [typeof key === 'string' ? key : written, this._value()];
    });
    // Unlike assignment, this makes `__proto__` an ordinary key.
    return Object.fromEntries(items);
  }

  /** Items with commas between them, up to the closer. '' stands for the end of the text. */
  private _items<T>(closer: string, read: () => T): { items: T[]; comma: boolean } {
    check(++this.depth <= LIMITS.nesting);
    const items: T[] = [];
    let comma = true;
    for (this.skipBlanks(); comma && this.next !== closer; this.skipBlanks()) {
      items.push(read());
      comma = this.takeSpaced(',');
    }
    check(this.take(closer));
    this.depth--;
    return { items, comma };
  }

  private _string(quote: string, raw: boolean): string {
    let text = '';
    while (!this.take(quote)) {
      check(this.next !== '');
      const char = this.text[this.at++];
      if (char !== '\\') {
        text += char;
        continue;
      }
      const code = raw ? '' : this.match(ESCAPE);
      if (code) {
        const point = /^\d/.test(code) ? parseInt(code, 8) : parseInt(code.slice(1), 16);
        text += String.fromCodePoint(point);
      } else {
        const escaped = this.text.charAt(this.at++);
        text += (!raw && ESCAPES[escaped]) || `\\${escaped}`;
      }
    }
    return text;
  }
}

function check(condition: boolean): void {
  if (!condition) {
    throw INVALID;
  }
}
