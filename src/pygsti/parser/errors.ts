/** A position in a file. Both numbers count from 1. */
export interface Place {
  line: number;
  column: number;
}

export interface GstWarning {
  line: number;
  message: string;
}

/** The text breaks a rule of its format, or one of the `LIMITS`. */
export class GstError extends Error implements Place {
  override readonly name = 'GstError';
  readonly line: number;
  readonly column: number;

  constructor(
    /** The message without the position. */
    readonly reason: string,
    { line, column }: Place
  ) {
    super(`line ${line}, column ${column}: ${reason}`);
    this.line = line;
    this.column = column;
  }
}

export const START: Place = { line: 1, column: 1 };

export function shifted({ line, column }: Place, by: number): Place {
  return { line, column: column + by };
}

/** Text from a file, made safe for a message: short, and with no control characters. */
export function quote(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  const spell = (char: string) =>
    `<U+${char.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}>`;
  return `'${shown.replace(/[^\P{Z} ]|\p{C}/gu, spell)}'`;
}

export function expected(what: string, found: string): string {
  const hint = found.includes('\0') ? ' (if this is a text file, save it as UTF-8)' : '';
  return `expected ${what}, found ${found ? quote(found) : 'nothing'}${hint}`;
}
