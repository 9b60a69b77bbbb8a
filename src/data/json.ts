/**
 * JSON that loses nothing. A number keeps its digits (`1.0`, a 19-digit integer, `NaN`), and an object keeps the
 * order of its keys, whatever they are. `JSON.parse` does neither.
 */

export class JsonNumber {
  constructor(readonly text: string) {}

  get value(): number {
    return Number(this.text);
  }
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

export class JsonSyntaxError extends Error {
  constructor(
    readonly line: number,
    readonly column: number
  ) {
    super(`Not valid JSON at line ${line}, column ${column}.`);
  }
}

const MAX_DEPTH = 64;
const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|Infinity)|NaN/y;
const WORD = /true|false|null/y;

export function parse(text: string): Json {
  let position = 0;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = position;
    const found = pattern.exec(text)?.[0];
    position += found?.length ?? 0;
    return found;
  }

  function accept(mark: string): boolean {
    take(SPACE);
    const found = text[position] === mark;
    position += found ? 1 : 0;
    return found;
  }

  function fail(): never {
    const lines = text.slice(0, position).split('\n');
    throw new JsonSyntaxError(lines.length, lines[lines.length - 1].length + 1);
  }

  /** From just after the opening quote. A regular expression would run out of stack on a long one. */
  function restOfString(): string {
    let end = position;
    while (end < text.length && text[end] !== '"') {
      end += text[end] === '\\' ? 2 : 1;
    }
    try {
      const value: string = JSON.parse(text.slice(position - 1, end + 1));
      position = end + 1;
      return value;
    } catch {
      return fail();
    }
  }

  function items(closing: string, item: () => void): void {
    if (!accept(closing)) {
      do {
        item();
      } while (accept(','));
      if (!accept(closing)) {
        fail();
      }
    }
  }

  function value(depth: number): Json {
    if (depth > MAX_DEPTH) {
      fail();
    }
    if (accept('"')) {
      return restOfString();
    }
    if (accept('[')) {
      const list: Json[] = [];
      items(']', () => list.push(value(depth + 1)));
      return list;
    }
    if (accept('{')) {
      const object = new Map<string, Json>();
      items('}', () => {
        const key = accept('"') ? restOfString() : fail();
        object.set(key, accept(':') ? value(depth + 1) : fail());
      });
      return object;
    }
    const number = take(NUMBER);
    return number ? new JsonNumber(number) : JSON.parse(take(WORD) ?? fail());
  }

  const result = value(0);
  take(SPACE);
  return position === text.length ? result : fail();
}

/** On one line, unless `indent` is given. */
export function stringify(json: Json, indent = ''): string {
  function write(value: Json, margin: string): string {
    if (value instanceof JsonNumber) {
      return value.text;
    }
    if (value === null || typeof value !== 'object') {
      return JSON.stringify(value);
    }
    const inner = margin + indent;
    const [open, close] = Array.isArray(value) ? '[]' : '{}';
    const parts = Array.isArray(value)
      ? value.map(item => write(item, inner))
      : [...value].map(([key, item]) => `${JSON.stringify(key)}: ${write(item, inner)}`);
    return indent && parts.length
      ? `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${margin}${close}`
      : `${open}${parts.join(', ')}${close}`;
  }
  return write(json, '');
}

/** Whether two JSON texts differ at most in layout. Null is an absent value. */
export function same(first: string | null, second: string | null): boolean {
  return first === null || second === null
    ? first === second
    : first === second || stringify(parse(first)) === stringify(parse(second));
}

/** As a person would write it: text without quotes, and a list without brackets. */
export function display(json: Json): string {
  if (Array.isArray(json) && json.length && json.every(item => !Array.isArray(item))) {
    return json.map(display).join(', ');
  }
  return typeof json === 'string' ? json : json === null ? '' : stringify(json);
}
