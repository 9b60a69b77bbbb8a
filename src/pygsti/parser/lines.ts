/** Single circuits and single lines, given as text. */

import { toCircuit, toRawCircuit } from './circuit/expand';
import { readTree } from './circuit/parse';
import type { CircuitTree } from './circuit/tree';
import { GstError, shifted, START } from './errors';
import type { CircuitOptions } from './options';
import type { Circuit, RawCircuit } from './types';
import { partOf, toNumber, unexpected, wordsOf, type Word } from './words';

export function parseCircuit(text: string, options: CircuitOptions = {}): Circuit {
  return toCircuit(readTree(text, options), options.lineLabels);
}

/** Like `parseCircuit`, but `lines` is null unless they are written. */
export function parseCircuitRaw(text: string, options: CircuitOptions = {}): RawCircuit {
  return toRawCircuit(readTree(text, options));
}

/** The circuit with its powers still folded, however large they are. */
export function parseCircuitTree(text: string, options: CircuitOptions = {}): CircuitTree {
  return readTree(text, options);
}

export interface DataLineOptions extends CircuitOptions {
  /** The number of columns. Default: -1, for `outcome:count` words. */
  expectedCounts?: number;
}

export interface DataLine {
  circuit: Circuit;
  counts: (number | '--' | 'BAD' | [outcome: string, count: number])[];
}

export function parseDataLine(text: string, options: DataLineOptions = {}): DataLine {
  const { expectedCounts = -1 } = options;
  const line = partOf({ text, place: START }, 0);
  const [first, ...words] = wordsOf(line);
  if (!first) {
    throw unexpected('a circuit', line);
  }
  const circuit = toCircuit(readTree(first.text, options, first.place), options.lineLabels);
  if (expectedCounts < 0) {
    return { circuit, counts: words[0]?.text === 'BAD' ? ['BAD'] : words.map(readPair) };
  }
  const counts = words.map(readValue);
  if (counts.length < expectedCounts) {
    const reason = `expected ${expectedCounts} values after the circuit, found ${counts.length}`;
    throw new GstError(reason, shifted(line.place, line.text.length));
  }
  return { circuit, counts: counts.slice(0, expectedCounts) };
}

function readPair(word: Word): [string, number] {
  const colon = word.text.lastIndexOf(':');
  const count = toNumber(word.text.slice(colon + 1));
  if (colon < 1 || Number.isNaN(count)) {
    throw unexpected('outcome:count', word);
  }
  return [word.text.slice(0, colon), count];
}

function readValue(word: Word): number | '--' | 'BAD' {
  if (word.text === '--' || word.text === 'BAD') {
    return word.text;
  }
  const value = toNumber(word.text);
  if (Number.isNaN(value)) {
    throw unexpected('a number, -- or BAD', word);
  }
  return value;
}

export interface DictLine {
  name: string;
  text: string;
  circuit: RawCircuit;
}

export function parseDictLine(text: string): DictLine {
  const [name, circuit] = splitDictLine(partOf({ text, place: START }, 0));
  const tree = readTree(circuit.text, {}, circuit.place);
  return { name, text: circuit.text, circuit: toRawCircuit(tree) };
}

export function splitDictLine(line: Word): [name: string, circuit: Word] {
  const name = /^\w+(?=[ \t])/.exec(line.text)?.[0];
  if (!name) {
    throw unexpected('a name of letters, digits and _, then blanks, then a circuit', line);
  }
  return [name, partOf(line, name.length)];
}
