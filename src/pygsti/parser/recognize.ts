import { tryTree } from './circuit/parse';
import type { Kind } from './document';
import { isModelLine } from './model/outline';
import type { Input } from './options';
import { Source } from './source';
import { Preamble } from './table/preamble';

/** How much of a file's start `recognize` looks at. */
export const HEAD_BYTES = 16_384;

export interface Recognized {
  kind: Exclude<Kind, 'circuit'>;
  /** The file that `## Lookup` names, for callers that must fetch it before they read. */
  lookup?: string;
}

/** What a file is, judged by its first `HEAD_BYTES`; null if it is not one of pyGSTi's. */
export function recognize(head: Input): Recognized | null {
  const { preamble, lines } = readHead(head);
  const kind = isModelLine(lines[0] ?? '')
    ? 'model'
    : (byHeader(preamble, lines) ?? byLines(lines));
  const lookup = preamble.directives.get('Lookup')?.text;
  return kind && { kind, ...(lookup && { lookup }) };
}

function readHead(head: Input): { preamble: Preamble; lines: string[] } {
  const bytes =
    typeof head === 'string' ? new TextEncoder().encode(head.slice(0, HEAD_BYTES)) : head;
  const source = new Source({});
  const preamble = new Preamble();
  const lines: string[] = [];
  const reader = {
    line(start: number, end: number) {
      if (start < end && !source.isComment(start, end)) {
        lines.push(source.text(start, end));
      } else if (lines.length === 0) {
        preamble.add(source.word(start, end));
      }
    },
    finish: () => null
  };
  source.push(bytes.subarray(0, HEAD_BYTES), reader);
  // The last line may be cut short, so it counts only for want of another.
  if (bytes.length < HEAD_BYTES || lines.length === 0) {
    source.end(reader);
  }
  return { preamble, lines };
}

/** A header settles it, so that a file with a bad line further on still opens, to show why. */
function byHeader({ directives }: Preamble, lines: string[]): Recognized['kind'] | null {
  const columns = (directives.get('Columns')?.text.split(',') ?? [])
    .map(column => column.trim().split(/\s+/))
    .filter(words => words.length > 1 && /^(count|frequency|total)$/.test(words.at(-1)!));
  if (columns.length > 0) {
    return columns.every(words => words.length > 2) ? 'multi' : 'data';
  }
  if (lines.length > 0 && !isCircuit(lines[0].split(/[ \t#]/)[0])) {
    return null;
  }
  if (directives.has('Outcomes') || directives.has('StdOutcomeQubits')) {
    return 'data';
  }
  const mapsShots = [...directives.keys()].some(key => [...key].length === 1);
  return mapsShots && /^\S+[ \t]+[^\s:]+$/.test(lines[0] ?? '') ? 'timed' : null;
}

function byLines(all: string[]): Recognized['kind'] | null {
  const lines = all.map(line => line.split('#')[0].trim());
  const rows = lines.filter(line => !/^(times|outcomes|repetitions|aux):/.test(line));
  const circuits = rows.map(row => row.split(/[ \t]/)[0]);
  const rests = rows.map((row, i) => row.slice(circuits[i].length).trim());
  if (areCircuits(lines)) {
    return 'list';
  }
  if (areCircuits(circuits)) {
    if (rows.length < lines.length || rests.every(rest => /^$|^BAD|^\S+:[\d.]/.test(rest))) {
      return 'data';
    }
    if (rests.every(rest => /^[\d.]+[ \t]+[\d.]+$/.test(rest))) {
      return 'multi';
    }
  }
  return circuits.every(name => /^\w+$/.test(name)) && areCircuits(rests) ? 'dict' : null;
}

/** 'Groceries' and 'Monday' are valid circuits too, so one must have something that words lack. */
const DISTINCTIVE = /^\{\}|^G[xyzi]$|S<|G\w*(G|:\w|\)|\^\d|@\()/;

function areCircuits(texts: string[]): boolean {
  return texts.some(text => DISTINCTIVE.test(text)) && texts.every(text => text && isCircuit(text));
}

function isCircuit(text: string): boolean {
  // References cannot be resolved yet, and a line as long as the head has lost its end.
  const known = text.replace(/S<\w+>(\[\d+:\d+\])?/g, '[]');
  const whole = text.length > HEAD_BYTES / 4 ? (/^\[.*?\]|^G\w*/.exec(known)?.[0] ?? '?') : known;
  return tryTree(whole, {}) !== null;
}
