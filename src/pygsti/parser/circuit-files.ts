/** Files of circuits and nothing else: one circuit, or a dictionary. A list is read as a table. */

import { toCircuit } from './circuit/expand';
import { readTree } from './circuit/parse';
import type { CircuitTree } from './circuit/tree';
import { START } from './errors';
import { Budget, expansionError, LIMITS } from './limits';
import { splitDictLine } from './lines';
import type { CircuitOptions, ListOptions } from './options';
import type { LineReader, Source } from './source';
import type { Circuit } from './types';
import { unexpected, type Word } from './words';

/** A reader that drops comments and empty lines. */
export function withoutComments<T>(source: Source, reader: LineReader<T>): LineReader<T> {
  return {
    line(start, end) {
      end = source.trimEnd(start, source.commentStart(start, end));
      if (start < end) {
        reader.line(start, end);
      }
    },
    finish: reader.finish
  };
}

export function circuitOptions({
  createSubcircuits,
  lineLabels,
  numLines
}: ListOptions): CircuitOptions {
  if (numLines === undefined || Array.isArray(lineLabels)) {
    return { createSubcircuits, lineLabels };
  }
  if (!Number.isInteger(numLines) || numLines < 0 || numLines > LIMITS.layers) {
    throw new RangeError(`The number of lines must be a whole number up to ${LIMITS.layers}.`);
  }
  return { createSubcircuits, lineLabels: Array.from({ length: numLines }, (_, line) => line) };
}

export function oneCircuitReader(source: Source, options: ListOptions): LineReader<Circuit> {
  const settings = circuitOptions(options);
  let found: Word | undefined;
  return withoutComments(source, {
    line(start, end) {
      if (found) {
        throw unexpected('one circuit only (read several as a list)', source.word(start, end));
      }
      found = source.word(start, end);
    },
    finish() {
      const { text, place } = found ?? { text: '', place: START };
      return toCircuit(readTree(text, settings, place), settings.lineLabels);
    }
  });
}

export function dictionaryReader(source: Source): LineReader<Record<string, Circuit>> {
  const trees = new Map<string, CircuitTree>();
  const budget = new Budget();
  let expansion = 0;
  return withoutComments(source, {
    line(start, end) {
      const [name, { text, place }] = splitDictLine(source.word(start, end));
      const tree = readTree(text, { createSubcircuits: false }, place, budget);
      expansion += tree.size - text.length;
      if (expansion > LIMITS.expansion) {
        throw expansionError(place);
      }
      trees.set(name, tree);
    },
    finish: () => Object.fromEntries(Array.from(trees, ([name, tree]) => [name, toCircuit(tree)]))
  });
}
