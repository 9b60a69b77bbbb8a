/** The little linear algebra that models need. */

/** A square complex matrix, row by row. */
export class Matrix {
  readonly re: Float64Array;
  readonly im: Float64Array;

  constructor(readonly size: number) {
    this.re = new Float64Array(size * size);
    this.im = new Float64Array(size * size);
  }

  static identity(size: number): Matrix {
    const result = new Matrix(size);
    for (let i = 0; i < size; i++) {
      result.re[i * size + i] = 1;
    }
    return result;
  }

  /** Add `(re + i im)` times a row of another matrix to a row of this one. */
  addRow(row: number, re: number, im: number, other: Matrix, otherRow: number): void {
    const { size } = this;
    for (let to = row * size, from = otherRow * size; to < (row + 1) * size; to++, from++) {
      this.re[to] += re * other.re[from] - im * other.im[from];
      this.im[to] += re * other.im[from] + im * other.re[from];
    }
  }

  times(other: Matrix): Matrix {
    const { size, re, im } = this;
    const result = new Matrix(size);
    for (let at = 0; at < re.length; at++) {
      if (re[at] !== 0 || im[at] !== 0) {
        result.addRow(Math.floor(at / size), re[at], im[at], other, at % size);
      }
    }
    return result;
  }

  adjoint(): Matrix {
    const { size } = this;
    const result = new Matrix(size);
    for (let at = 0; at < size * size; at++) {
      const mirrored = (at % size) * size + Math.floor(at / size);
      result.re[mirrored] = this.re[at];
      result.im[mirrored] = -this.im[at];
    }
    return result;
  }

  /** The Frobenius norm. */
  norm(): number {
    return Math.sqrt(this.re.reduce((sum, re, at) => sum + re ** 2 + this.im[at] ** 2, 0));
  }
}

/** For a norm of at most 1, the rest of the series is below a double's precision. */
const TAYLOR_TERMS = 19;

/** exp(-iH), by scaling and squaring. */
export function evolution(hamiltonian: Matrix): Matrix {
  const { size } = hamiltonian;
  const squarings = Math.max(0, Math.ceil(Math.log2(hamiltonian.norm())));
  let result = Matrix.identity(size);
  for (let term = TAYLOR_TERMS; term > 0; term--) {
    const product = hamiltonian.times(result);
    result = Matrix.identity(size);
    for (let row = 0; row < size; row++) {
      result.addRow(row, 0, -1 / (term * 2 ** squarings), product, row);
    }
  }
  for (let i = 0; i < squarings; i++) {
    result = result.times(result);
  }
  return result;
}

export function realProduct(left: number[][], right: number[][]): number[][] {
  return left.map(row => {
    const sums = new Float64Array(row.length);
    row.forEach((factor, k) => {
      const other = right[k];
      for (let j = 0; factor !== 0 && j < sums.length; j++) {
        sums[j] += factor * other[j];
      }
    });
    return Array.from(sums);
  });
}
