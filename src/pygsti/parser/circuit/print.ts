import type { Circuit, Item, Layer } from '../types';
import { readTree } from './parse';
import { compareLists, linesOf } from './tree';

/**
 * Text that `parseCircuit` reads back as this circuit.
 *
 * Throws a `GstError` if the circuit has a preparation after a gate, or a label after a
 * measurement. Only a power of a group makes one, such as `(rho0Gx)^2` when it is expanded.
 */
export function printCircuit({ layers, lines, occurrence, compilable }: Circuit): string {
  const body = printMarked(layers.map(printLayer), new Set(compilable)) || '{}';
  const implied = linesOf(readTree(body, {}));
  if (occurrence !== undefined) {
    return `${body}@(${lines.join(',')})@${occurrence}`;
  }
  return compareLists(lines, implied) === 0 ? body : `${body}@(${lines.join(',')})`;
}

function printMarked(texts: string[], compilable: Set<number>): string {
  // `Mz^3|` can only be written so: a `~` after each layer would break the power.
  const splitsPower = (i: number) => texts[i] === texts[i + 1] && /M|rho/.test(texts[i]);
  if (![...compilable].some(splitsPower)) {
    return printSequence(texts, compilable);
  }
  const others = new Set([...texts.keys()].filter(i => !compilable.has(i)));
  if (others.size > 0) {
    return printSequence(texts, others, '|');
  }
  // A `|` in a sub-circuit marks nothing, which leaves every layer compilable.
  const hidden = texts.map(text => text.replace(/\)(?![\w()]*\})/, '|)'));
  return hidden.some(text => text.includes('|'))
    ? printSequence(hidden)
    : printSequence(texts, compilable);
}

/** Runs are folded, as `rho0^2` is legal where `rho0rho0` is not. */
function printSequence(texts: string[], marked = new Set<number>(), marker = '~'): string {
  const parts: string[] = [];
  for (let i = 0, run = 1; i < texts.length; i++) {
    const text = texts[i];
    if (text === texts[i + 1] && !marked.has(i)) {
      run++;
      continue;
    }
    // Without {}, a lower-case `rho` would run into the label before it.
    const separator = text[0] === 'r' && parts.length > 0 ? '{}' : '';
    // Without brackets, a power on a sub-circuit would be its `reps`.
    const term = run === 1 ? text : `${text[0] === '(' ? `[${text}]` : text}^${run}`;
    parts.push(separator + term + (marked.has(i) ? marker : ''));
    run = 1;
  }
  return parts.join('');
}

function printLayer(layer: Layer): string {
  if (!Array.isArray(layer)) {
    return printItem(layer);
  }
  const texts = layer.map(printItem);
  // Sorting by target may have put a measurement before a gate. Parsing sorts them again.
  const rank = (text: string) => (text.includes('M') ? 1 : /(^|[([}])rho/.test(text) ? -1 : 0);
  if (texts.some(rank) && texts.every(text => text.includes(':'))) {
    texts.sort((a, b) => rank(a) - rank(b));
  }
  return `[${printSequence(texts)}]`;
}

function printItem(item: Item): string {
  if (typeof item === 'string') {
    return item;
  }
  if ('sub' in item) {
    return `(${printSequence(item.sub.map(printLayer))})${item.reps === 1 ? '' : `^${item.reps}`}`;
  }
  const [name, ...targets] = item.label.split(':');
  const head = [name, ...(item.args ?? [])].join(';');
  return [head, ...targets].join(':') + (item.time ? `!${withoutExponent(item.time)}` : '');
}

function withoutExponent(time: number): string {
  const [mantissa, exponent] = String(time).split('e');
  if (exponent === undefined) {
    return mantissa;
  }
  const [digits, power] = [mantissa.replace('.', ''), Number(exponent)];
  return power < 0 ? `0.${'0'.repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, '0');
}
