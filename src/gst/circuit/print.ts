import type { Circuit, Item, Layer } from '../types';
import { readTree } from './parse';
import { compareLists, linesOf } from './tree';

/**
 * Text that `parseCircuit` reads back as this circuit.
 *
 * Throws a `GstError` if there is none: the expansion of `(rho0Gx)^2`, for one, has a
 * preparation after a gate.
 */
export function printCircuit({ layers, lines, occurrence, compilable }: Circuit): string {
  const body = printSequence(layers.map(printLayer), new Set(compilable)) || '{}';
  const implied = linesOf(readTree(body, {}));
  if (occurrence !== undefined) {
    return `${body}@(${lines.join(',')})@${occurrence}`;
  }
  return compareLists(lines, implied) === 0 ? body : `${body}@(${lines.join(',')})`;
}

/** Runs are folded, as `rho0^2` is legal where `rho0rho0` is not. */
function printSequence(texts: string[], marked = new Set<number>()): string {
  const parts: string[] = [];
  for (let i = 0, run = 1; i < texts.length; i++) {
    const text = texts[i];
    // A power on a sub-circuit would change its `reps` instead.
    if (text === texts[i + 1] && text[0] !== '(' && !marked.has(i)) {
      run++;
      continue;
    }
    // Without {}, a lower-case `rho` would run into the label before it.
    const separator = text[0] === 'r' && parts.length > 0 ? '{}' : '';
    parts.push(`${separator}${text}${run > 1 ? `^${run}` : ''}${marked.has(i) ? '~' : ''}`);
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
