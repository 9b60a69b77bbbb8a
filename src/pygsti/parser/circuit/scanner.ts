/**
 * Checks and hashes the circuits of a large file, quickly.
 *
 * Such a file is made of few distinct pieces: gates, `(germ)^n`, `@(0,1)`. The scanner cuts a
 * circuit where a top-level term must begin, parses each piece once, and joins the results.
 * It knows no grammar beyond that: whatever is in doubt goes whole to the parser.
 */

import { Budget, LIMITS } from '../limits';
import type { CircuitOptions } from '../options';
import type { Source } from '../source';
import type { Id } from '../types';
import { toRawCircuit } from './expand';
import { Fingerprint, hashList, mix } from './fingerprint';
import { readTree, tryTree } from './parse';
import { linesOf, targetsOf } from './tree';

const INSIDE = 0;
const BEGINS_TERM = 1;
const BEGINS_LINES = 2;
const ENDS_WORD = 3;
const ROLE = byteTable({ 'GIM([{': BEGINS_TERM, '@': BEGINS_LINES, ' \t#': ENDS_WORD });
const NESTING = byteTable({ '([{<': 1, ')]}>': -1 });
const CACHE_SIZE = 20_000;
/** Sets of targets are bits of an integer. The top bit means that they did not fit. */
const TARGET_BITS = 29;

function byteTable(values: Record<string, number>): Int8Array {
  const table = new Int8Array(256);
  for (const [characters, value] of Object.entries(values)) {
    [...characters].forEach(character => (table[character.charCodeAt(0)] = value));
  }
  return table;
}

interface Piece {
  /** Where the piece was first seen. */
  start: number;
  end: number;
  /** Whether it parses alone, with a meaning that does not depend on its neighbours. */
  usable: boolean;
  mustBeFirst: boolean;
  mustBeLast: boolean;
  print: Fingerprint;
  layers: number;
  size: number;
  targets: number;
  linesHash: number;
  occurrence: Id | undefined;
}

/** After `word` or `whole`, the public fields describe the circuit that was read. */
export class CircuitScanner {
  start = 0;
  end = 0;
  /** Covers everything but the occurrence. */
  hash = 0;
  layers = 0;
  size = 0;
  occurrence: Id | undefined;

  private readonly _budget = new Budget();
  private readonly _pieces = new Map<number, Piece>();
  private readonly _print = new Fingerprint();
  private readonly _targetBits = new Map<Id, number>();
  private readonly _impliedLines = new Map<number, number>();

  constructor(
    private readonly _source: Source,
    readonly options: CircuitOptions
  ) {}

  /** Read the circuit that ends at the first blank or `#`. */
  word(start: number, end: number): void {
    if (!this._join(start, end)) {
      const source = this._source;
      this._parse(start, source.commentStart(start, source.wordEnd(start, end)));
    }
  }

  /** Read the circuit that fills a range. */
  whole(start: number, end: number): void {
    if (!this._join(start, end) || this.end < end) {
      this._parse(start, end);
    }
  }

  /** Whether an earlier range holds the same circuit as this one, occurrences aside. */
  isSameAs(start: number, end: number): boolean {
    if (this._source.repeats(this.start, this.end, start, end)) {
      return true;
    }
    const text = (from: number, to: number) => this._source.text(from, to).split('@', 2).join('@');
    const [earlier, current] = [text(start, end), text(this.start, this.end)];
    return earlier === current || this._identity(earlier) === this._identity(current);
  }

  private _identity(text: string): string {
    const place = { line: this._source.line, column: 1 };
    const tree = readTree(text, this.options, place, this._budget);
    this._budget.spend(tree.size, place);
    const { layers, compilable } = toRawCircuit(tree);
    return JSON.stringify([layers, linesOf(tree), compilable]);
  }

  private _parse(start: number, end: number): void {
    const { text, place } = this._source.word(start, end);
    const tree = readTree(text, this.options, place, this._budget);
    this.hash = mix(Fingerprint.of(tree.terms).hash, hashList(linesOf(tree)));
    if (tree.marker) {
      this._budget.spend(tree.size, place);
      this.hash = hashList(toRawCircuit(tree).compilable ?? [], this.hash);
    }
    this.start = start;
    this.end = end;
    this.layers = tree.layers;
    this.size = tree.size;
    this.occurrence = tree.occurrence;
  }

  private _join(start: number, end: number): boolean {
    const { bytes } = this._source;
    const print = this._print;
    print.clear();
    let layers = 0;
    let size = 0;
    let targets = 0;
    let closed = false;
    let tail: Piece | undefined;
    let at = start;
    while (at < end && ROLE[bytes[at]] !== ENDS_WORD) {
      const from = at;
      const isTail = ROLE[bytes[at]] === BEGINS_LINES;
      let key = bytes[at];
      let depth = NESTING[key];
      for (at++; at < end; at++) {
        const byte = bytes[at];
        const role = ROLE[byte];
        if (role !== INSIDE) {
          if (role === ENDS_WORD || (!isTail && (depth <= 0 || role === BEGINS_LINES))) {
            break;
          }
        }
        depth += NESTING[byte];
        key = (Math.imul(key, 131) + byte) | 0;
      }
      const piece = this._piece(from, at, key & 0x3fffffff);
      if (!piece.usable || (!isTail && (closed || (piece.mustBeFirst && from > start)))) {
        return false;
      }
      if (isTail) {
        tail = piece;
      } else {
        print.extend(piece.print);
        layers += piece.layers;
        size += piece.size;
        targets |= piece.targets;
        closed = piece.mustBeLast;
      }
    }
    if (layers > LIMITS.layers || size > LIMITS.gates || (!tail && targets >> TARGET_BITS)) {
      return false;
    }
    this.hash = mix(print.hash, tail ? tail.linesHash : this._impliedLinesHash(targets, start, at));
    this.start = start;
    this.end = at;
    this.layers = layers;
    this.size = size;
    this.occurrence = tail?.occurrence;
    return true;
  }

  private _piece(start: number, end: number, key: number): Piece {
    const known = this._pieces.get(key);
    return known && this._source.repeats(start, end, known.start, known.end)
      ? known
      : remember(this._pieces, key, this._parsePiece(start, end));
  }

  private _parsePiece(start: number, end: number): Piece {
    const text = this._source.text(start, end);
    const tree = tryTree(text, this.options, this._budget);
    return {
      start,
      end,
      usable: tree !== null && !tree.marker,
      mustBeFirst: text.includes('rho'),
      mustBeLast: text.includes('M'),
      print: Fingerprint.of(tree?.terms ?? []),
      layers: tree?.layers ?? 0,
      size: tree?.size ?? 0,
      targets: targetsOf(tree?.terms ?? []).reduce<number>((bits, id) => bits | this._bit(id), 0),
      linesHash: hashList(tree?.lines ?? []),
      occurrence: tree?.occurrence
    };
  }

  private _bit(target: Id): number {
    const bits = this._targetBits;
    if (!bits.has(target) && bits.size < TARGET_BITS) {
      bits.set(target, bits.size);
    }
    return 1 << (bits.get(target) ?? TARGET_BITS);
  }

  private _impliedLinesHash(targets: number, start: number, end: number): number {
    const known = this._impliedLines.get(targets);
    if (known !== undefined) {
      return known;
    }
    const { text, place } = this._source.word(start, end);
    const lines = linesOf(readTree(text, this.options, place, this._budget));
    return remember(this._impliedLines, targets, hashList(lines));
  }
}

function remember<T>(cache: Map<number, T>, key: number, value: T): T {
  if (cache.size >= CACHE_SIZE) {
    cache.clear();
  }
  cache.set(key, value);
  return value;
}
