import { readTree } from './circuit/parse';
import type { Kind } from './document';
import { GstError } from './errors';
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
  const words = rows.map(line => line.split(/[ \t]+/));
  const rests = words.map(([, ...rest]) => rest);
  if (rows.length > 0 && words.every(([first]) => isCircuit(first))) {
    const isPair = (word: string) => /.:[\d.]/.test(word);
    const hasPairs = rests.flat().some(isPair) && rests.flat().every(w => isPair(w) || w === 'BAD');
    if (rows.length < lines.length || hasPairs) {
      return areDistinctive(
        words.map(([first]) => first),
        /^G/
      )
        ? 'data'
        : null;
    }
    const isDefaultMulti = rests.every(rest => /^[\d.]+ [\d.]+$/.test(rest.join(' ')));
    if (isDefaultMulti && areDistinctive(words.map(([first]) => first))) {
      return 'multi';
    }
  }
  if (areDistinctive(lines) && lines.every(isCircuit)) {
    return 'list';
  }
  const named = lines.map(line => /^\w+[ \t]+(.+)$/.exec(line)?.[1] ?? '?');
  return areDistinctive(named) && named.every(isCircuit) ? 'dict' : null;
}

/** 'Groceries' and 'Monday' are valid circuits too, so look for something that prose lacks. */
function areDistinctive(circuits: string[], alsoCounts?: RegExp): boolean {
  const distinctive = /^\{\}|G\w*(G|:\w|\)|\^\d|@\()/;
  return circuits.some(text => distinctive.test(text) || alsoCounts?.test(text));
}

function isCircuit(text: string): boolean {
  try {
    // References cannot be resolved yet, and a line as long as the head has lost its end.
    const known = text.replace(/S<\w+>(\[\d+:\d+\])?/g, '[]');
    readTree(text.length > HEAD_BYTES / 4 ? (/^\[.*?\]|^G\w*/.exec(known)?.[0] ?? '?') : known, {});
    return true;
  } catch (error) {
    if (error instanceof GstError) {
      return false;
    }
    throw error;
  }
}
