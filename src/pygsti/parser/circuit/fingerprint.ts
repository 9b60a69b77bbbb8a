/**
 * A hash of a circuit's expanded layers, computed without expanding them.
 *
 * It is a polynomial in the layers' hashes, so two fingerprints can be joined, and a power takes
 * logarithmic time. Equal circuits have equal fingerprints however they are spelled. The reverse
 * is only likely, so a match must be confirmed.
 */

import type { Term } from './tree';

// Below 2^26, so that a product is exact in a double.
const PRIME_A = 67108859;
const PRIME_B = 67108837;
const BASE_A = 40692353;
const BASE_B = 23456789;

export class Fingerprint {
  a = 0;
  b = 0;
  /** The bases to the power of the number of layers. */
  shiftA = 1;
  shiftB = 1;

  static of(terms: Term[]): Fingerprint {
    const print = new Fingerprint();
    for (const term of terms) {
      if (term.type === 'repeat') {
        print._appendPower(Fingerprint.of(term.body), term.times);
      } else if (term.type !== 'marker') {
        const hash = hashLayer(term) >>> 0;
        print.a = reduce(print.a * BASE_A + hash, PRIME_A);
        print.b = reduce(print.b * BASE_B + hash, PRIME_B);
        print._shift(BASE_A, BASE_B);
      }
    }
    return print;
  }

  get hash(): number {
    return mix(mix(0, this.a), this.b);
  }

  /** Start again. Only `hash` is valid after this and `extend`. */
  clear(): void {
    this.a = this.b = 0;
  }

  extend(next: Fingerprint): void {
    this.a = reduce(this.a * next.shiftA + next.a, PRIME_A);
    this.b = reduce(this.b * next.shiftB + next.b, PRIME_B);
  }

  private _shift(a: number, b: number): void {
    this.shiftA = reduce(this.shiftA * a, PRIME_A);
    this.shiftB = reduce(this.shiftB * b, PRIME_B);
  }

  private _appendPower(square: Fingerprint, times: number): void {
    for (; times > 0; times >>= 1) {
      for (const print of times & 1 ? [this, square] : [square]) {
        print.extend(square);
        print._shift(square.shiftA, square.shiftB);
      }
    }
  }
}

/** `%` on doubles is a slow library call. */
function reduce(value: number, prime: number): number {
  return (value - Math.floor(value / prime) * prime) | 0;
}

export function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

export function hashList(values: (number | string)[], hash = 1): number {
  for (const value of values) {
    const text = String(value);
    for (let i = 0; i < text.length; i++) {
      hash = mix(hash, text.charCodeAt(i));
    }
    hash = mix(hash, -1);
  }
  return hash;
}

function hashLayer(term: Exclude<Term, { type: 'marker' }>): number {
  if (term.type === 'gate') {
    return hashList(term.targets, hashList(term.args, hashList([term.name, term.time])));
  }
  if (term.type === 'layer') {
    return term.members.reduce((hash, member) => mix(hash, hashLayer(member)), 2);
  }
  return hashList([term.times], Fingerprint.of(term.body).hash);
}
