/** From a form's rows to a real vector or matrix in the model's basis. */

import { GstError } from '../errors';
import { LIMITS, overLimit } from '../limits';
import { unexpected, wordsOf, type Word } from '../words';
import { Basis } from './basis';
import { evaluate, type Complex } from './expression';
import { evolution, Matrix } from './matrix';
import type { Form, Part } from './outline';
import { embed, targetDim, type Space } from './space';

const ROUNDING = 1e-9;

function isReal([re, im]: Complex): boolean {
  return Number.isFinite(re) && Math.abs(im) <= ROUNDING * Math.max(1, Math.abs(re));
}

export class FormReader {
  private _knownBasis: Basis | null = null;

  constructor(private readonly _space: Space) {}

  vector(form: Form): number[] {
    const { dim } = this._space;
    if (form.name === 'LiouvilleVec') {
      return realRows(form, 1, dim)[0];
    }
    const basis = this._basis(form);
    let density: Matrix;
    if (form.name === 'StateVec') {
      // With ψ† as the first row of an otherwise empty P, P†P is ψψ†.
      const bra = this._matrix(form, 1);
      bra.im.forEach((im, at) => (bra.im[at] = -im));
      density = bra.adjoint().times(bra);
    } else {
      density = this._matrix(form);
    }
    return this._real(basis.coordinates(density), form);
  }

  matrix(form: Form, part: Part): number[][] {
    const { dim, blocks } = this._space;
    if (form.name === 'LiouvilleMx') {
      const size = form.rows.length;
      return size !== dim && size === targetDim(part, blocks)
        ? embed(realRows(form, size, size), part, this._space)
        : realRows(form, dim, dim);
    }
    const basis = this._basis(form);
    let unitary = this._matrix(form);
    if (form.name === 'UnitaryMxExp') {
      if (unitary.norm() > LIMITS.hamiltonianNorm) {
        throw new GstError(
          overLimit('as the norm of this matrix', LIMITS.hamiltonianNorm),
          form.place
        );
      }
      unitary = evolution(unitary);
    }
    const columns = basis.conjugation(unitary, column => this._real(column, form));
    return columns.map((_, row) => columns.map(column => column[row]));
  }

  private _basis(form: Form): Basis {
    const { basis, blocks, dim } = this._space;
    this._knownBasis ??= blocks.length === 1 ? Basis.named(basis, Math.sqrt(dim)) : null;
    if (!this._knownBasis) {
      const why =
        blocks.length > 1
          ? 'the state space has + blocks'
          : `the basis ${basis} is not defined for size ${dim}`;
      throw unexpected(`a Liouville form, as ${why}`, { text: form.name, place: form.place });
    }
    return this._knownBasis;
  }

  private _matrix(form: Form, height?: number): Matrix {
    const d = Math.sqrt(this._space.dim);
    const matrix = new Matrix(d);
    entriesOf(form, height ?? d, d, evaluate)
      .flat()
      .forEach((entry, at) => ([matrix.re[at], matrix.im[at]] = entry));
    return matrix;
  }

  private _real(values: Complex[], { name, place }: Form): number[] {
    if (!values.every(isReal)) {
      const reason = `expected this ${name} to be real and finite in the basis ${this._space.basis}`;
      throw new GstError(reason, place);
    }
    return values.map(([re]) => re);
  }
}

function realRows(form: Form, height: number, width: number): number[][] {
  return entriesOf(form, height, width, word => {
    const value = evaluate(word);
    if (!isReal(value)) {
      throw unexpected('a real number', word);
    }
    return value[0];
  });
}

function entriesOf<T>(
  { name, place, rows }: Form,
  height: number,
  width: number,
  read: (entry: Word) => T
): T[][] {
  const entries = rows.slice(0, height).map(row => {
    const words = wordsOf(row);
    if (words.length !== width) {
      const reason = `expected ${width} entries in a row of this ${name}, found ${words.length}`;
      throw new GstError(reason, row.place);
    }
    return words.map(word => read(word));
  });
  if (rows.length !== height) {
    const reason = `expected ${height} ${height > 1 ? 'rows' : 'row'} in this ${name}`;
    throw new GstError(`${reason}, found ${rows.length}`, rows[height]?.place ?? place);
  }
  return entries;
}
