/** From the folded tree to the JSON form. */

import type { Circuit, Id, Item, Label, Layer, RawCircuit } from '../types';
import { linesOf, repeatEnd, type CircuitTree, type Member, type Term } from './tree';

export function toCircuit(tree: CircuitTree, lineLabels?: Id[] | 'auto'): Circuit {
  return { ...toRawCircuit(tree), lines: linesOf(tree, lineLabels) };
}

export function toRawCircuit({ terms, lines, occurrence, marker }: CircuitTree): RawCircuit {
  const marked: number[] = [];
  const circuit: RawCircuit = { layers: expand(terms, [], marked), lines };
  if (occurrence !== undefined) {
    circuit.occurrence = occurrence;
  }
  const compilable = marker === '|' ? unmarked(marked, circuit.layers.length) : marked;
  if (compilable.length > 0) {
    circuit.compilable = compilable;
  }
  return circuit;
}

function unmarked(marked: number[], length: number): number[] {
  const skip = new Set(marked);
  return Array.from({ length }, (_, index) => index).filter(index => !skip.has(index));
}

function expand(terms: Term[], layers: Layer[], marked: number[]): Layer[] {
  for (const term of terms) {
    if (term.type === 'marker') {
      if (marked.at(-1) !== layers.length - 1) {
        marked.push(layers.length - 1);
      }
    } else if (term.type === 'repeat') {
      const [start, firstMark] = [layers.length, marked.length];
      const period = expand(term.body, layers, marked).length - start;
      repeatEnd(layers, start, term.times);
      const copies = (marked.length - firstMark) * (term.times - 1);
      for (let i = 0; i < copies; i++) {
        marked.push(marked[firstMark + i] + period);
      }
    } else {
      layers.push(term.type === 'layer' ? term.members.map(toItem) : toItem(term));
    }
  }
  return layers;
}

function toItem(term: Member): Item {
  if (term.type !== 'gate') {
    return { sub: expand(term.body, [], []), reps: term.times };
  }
  const { name, targets, args, time } = term;
  const label = targets.length > 0 ? `${name}:${targets.join(':')}` : name;
  if (args.length === 0 && time === 0) {
    return label;
  }
  const item: Label = { label };
  if (args.length > 0) {
    item.args = args;
  }
  if (time !== 0) {
    item.time = time;
  }
  return item;
}
