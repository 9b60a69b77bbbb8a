/** The grammar of circuits. Powers stay folded, so the work follows the length of the text. */

import { expected, GstError, quote, START, type Place } from '../errors';
import { Budget, LIMITS, overLimit } from '../limits';
import type { CircuitOptions } from '../options';
import type { Id, Layer } from '../types';
import { Cursor, toNumber } from '../words';
import { gate, layerOf, MARKER, measure, repeated, subcircuit, toId } from './tree';
import type { CircuitTree, GateTerm, Term } from './tree';

const NAME = /(?:[GIM]|rho)[a-z0-9_]*|\{[a-z0-9_()]{2,}\}/y;
const ARG = /[a-z0-9_Q./+-]+/y;
const TARGET = /[A-FHJ-LN-RT-Z]*[a-z0-9_]*/y;
const TIME = /\d+\.?\d*|\.\d+/y;
const DIGITS = /\d+/y;
const WORD = /\w+/y;
const ID = /\w+|\*/y;
const SLICE_START = /\[(?=\d)/y;
const A_TERM = 'a label (G…, I…, M…, rho… or {name}), {}, S<name>, ( or [';

export function readTree(
  text: string,
  options: CircuitOptions,
  origin: Place = START,
  budget = new Budget()
): CircuitTree {
  budget.earn(text.length);
  return new CircuitParser(text, options, origin, budget).circuit();
}

/** Null if the text is no circuit. */
export function tryTree(
  text: string,
  options: CircuitOptions,
  budget?: Budget
): CircuitTree | null {
  try {
    return readTree(text, options, START, budget);
  } catch (error) {
    if (error instanceof GstError) {
      return null;
    }
    throw error;
  }
}

function withoutStars(text: string): string {
  return text.includes('*') ? text.replace(/^[^@]*/, part => part.replaceAll('*', '')) : text;
}

class CircuitParser extends Cursor {
  private _marker: CircuitTree['marker'];
  private _pastPreparation = false;
  private _measured = false;

  constructor(
    private readonly _written: string,
    private readonly _options: CircuitOptions,
    origin: Place,
    private readonly _budget: Budget
  ) {
    super(withoutStars(_written), origin);
  }

  circuit(): CircuitTree {
    const terms = this._sequence('@');
    const { layers, size } = this._checkSize(terms, 0);
    const tree: CircuitTree = { terms, layers, size, lines: null };
    if (this._marker) {
      tree.marker = this._marker;
    }
    if (this.take('@')) {
      tree.lines = this._lines();
      if (this.takeSpaced('@')) {
        tree.occurrence = this._id(ID, 'an occurrence after @');
        this.skipBlanks();
      }
    }
    if (this.next) {
      this.expect('the end of the circuit');
    }
    return tree;
  }

  private _sequence(closer: '@' | ')' | ']'): Term[] {
    const terms: Term[] = [];
    while (this.next && this.next !== closer) {
      const start = this.at;
      for (const term of this._term(closer)) {
        terms.push(term);
      }
      const marker = this.next;
      if (closer !== ']' && (marker === '~' || marker === '|')) {
        this._mark(terms, marker);
      }
      if (terms.length > 2 * LIMITS.layers) {
        this._checkSize(terms, start);
      }
    }
    return terms;
  }

  private _mark(terms: Term[], marker: '~' | '|'): void {
    if (terms.length === 0) {
      this.fail(`expected a layer before ${marker}`);
    }
    if (this._marker && this._marker !== marker) {
      this.fail(`expected ${this._marker} as before: a circuit cannot use both ~ and |`);
    }
    this._marker = marker;
    if (terms.at(-1) !== MARKER) {
      terms.push(MARKER);
    }
    this.at++;
  }

  private _term(closer: string): Term[] {
    const start = this.at;
    if (this.next === '(') {
      return this._group(this._enclosed(')'), this._power(), start);
    }
    let body: Term[] = [];
    if (this.next === '[') {
      body = [this._layer(this._enclosed(']'), start)];
    } else if (this.take('S<')) {
      body = this._reference(start);
    } else if (this.take('{}')) {
      this._checkOrder('{}', start);
    } else {
      body = [this._gate(closer === '@' ? A_TERM : `${closer} or ${A_TERM}`)];
    }
    return repeated(body, this._power());
  }

  private _enclosed(closer: ')' | ']'): Term[] {
    if (++this.depth > LIMITS.nesting) {
      this.fail(overLimit('levels of brackets', LIMITS.nesting));
    }
    this.at++;
    const terms = this._sequence(closer);
    this._require(closer);
    this.depth--;
    return terms;
  }

  private _group(body: Term[], times: number, start: number): Term[] {
    if (this._options.createSubcircuits === false || body.length === 0) {
      return repeated(body, times);
    }
    this._checkSize(body, start);
    if (!Number.isSafeInteger(times)) {
      this.fail(overLimit('repeats', Number.MAX_SAFE_INTEGER), start);
    }
    return [subcircuit(body, times)];
  }

  private _layer(terms: Term[], start: number): Term {
    const { size } = measure(terms);
    if (size > LIMITS.layers) {
      this.fail(overLimit('gates in a layer', LIMITS.layers), start);
    }
    this._budget.spend(size, this.origin);
    return (
      layerOf(terms) ?? this.fail('expected each gate in this layer to have its own targets', start)
    );
  }

  private _power(): number {
    return this.take('^') ? Number(this._token(DIGITS, 'a whole number after ^')) : 1;
  }

  private _gate(what: string): GateTerm {
    const start = this.at;
    const name = this._token(NAME, what);
    this._checkOrder(name, start);
    const args: GateTerm['args'] = [];
    while (this.take(';')) {
      const arg = this._token(ARG, 'an argument after ;');
      args.push(/^[0-9.e+-]+$/.test(arg) ? this._number(arg) : arg);
    }
    const targets: Id[] = [];
    while (this.take(':')) {
      targets.push(this._id(TARGET, 'a target after :, such as 0 or Q0'));
    }
    const time = this.take('!') ? this._number(this._token(TIME, 'a time after !')) : 0;
    return gate(name, args, targets, time);
  }

  private _checkOrder(name: string, start: number): void {
    if (this._measured) {
      this.fail(expected('no label after a measurement (M…)', name), start);
    }
    if (name[0] === 'r' && this._pastPreparation) {
      this.fail(`expected ${quote(name)} before every gate and other preparation`, start);
    }
    this._measured = name[0] === 'M';
    this._pastPreparation ||= name[0] !== '{';
  }

  private _reference(start: number): Term[] {
    const name = this._token(WORD, 'a name after S<');
    this._require('>');
    const { lookup = {} } = this._options;
    if (!Object.hasOwn(lookup, name)) {
      this.fail(expected('a name from the Lookup dictionary', name), start + 2);
    }
    let { layers } = lookup[name];
    if (this.match(SLICE_START)) {
      const from = Number(this.match(DIGITS));
      this._require(':');
      layers = layers.slice(from, Number(this._token(DIGITS, 'the end of the slice')));
      this._require(']');
    }
    return this._termsOf(layers, start, new Map());
  }

  /** The terms of layers that were parsed before. */
  private _termsOf(layers: Layer[], start: number, known: Map<Layer, Term[]>): Term[] {
    this._budget.spend(layers.length, this.origin);
    const terms: Term[] = [];
    for (const layer of layers) {
      let same = known.get(layer);
      if (!same) {
        known.set(layer, (same = this._termsOfLayer(layer, start, known)));
      }
      for (const term of same) {
        terms.push(term);
      }
    }
    return terms;
  }

  private _termsOfLayer(layer: Layer, start: number, known: Map<Layer, Term[]>): Term[] {
    if (Array.isArray(layer)) {
      return [this._layer(this._termsOf(layer, start, known), start)];
    }
    const item = typeof layer === 'string' ? { label: layer } : layer;
    if ('sub' in item) {
      return this._group(this._termsOf(item.sub, start, known), item.reps, start);
    }
    const [name, ...targets] = item.label.split(':');
    return [gate(name, item.args ?? [], targets.map(toId), item.time ?? 0)];
  }

  private _lines(): Id[] {
    const enclosed = this.takeSpaced('(');
    const lines: Id[] = [];
    while (/[\w*]/.test(this.next)) {
      lines.push(this._id(ID, 'a line label'));
      if (!this.takeSpaced(',')) {
        break;
      }
    }
    if (enclosed && !this.takeSpaced(')')) {
      this.expect('line labels with commas between them, then )');
    }
    return lines;
  }

  private _id(pattern: RegExp, what: string): Id {
    const start = this.at;
    const id = toId(this._token(pattern, what));
    if (typeof id === 'number' && !Number.isSafeInteger(id)) {
      this.fail(overLimit('as an integer label', Number.MAX_SAFE_INTEGER), start);
    }
    return id;
  }

  private _number(token: string): number {
    const value = toNumber(token);
    return Number.isNaN(value)
      ? this.fail(expected('a finite number', token), this.at - token.length)
      : value;
  }

  private _checkSize(terms: Term[], start: number): { layers: number; size: number } {
    const sized = measure(terms);
    if (sized.layers > LIMITS.layers) {
      this.fail(overLimit('layers in a circuit once it is expanded', LIMITS.layers), start);
    }
    if (sized.size > LIMITS.gates) {
      this.fail(overLimit('gates in a circuit once it is expanded', LIMITS.gates), start);
    }
    return sized;
  }

  private _token(pattern: RegExp, what: string): string {
    return this.match(pattern) || this.expect(what);
  }

  private _require(literal: string): void {
    if (!this.take(literal)) {
      this.expect(literal);
    }
  }

  override fail(reason: string, at = this.at): never {
    // Count the deleted stars back in.
    let deleted = this._written.length - this.text.length;
    for (let i = 0; deleted > 0 && i <= at; i++) {
      if (this._written[i] === '*') {
        deleted--;
        at++;
      }
    }
    return super.fail(reason, at);
  }
}
