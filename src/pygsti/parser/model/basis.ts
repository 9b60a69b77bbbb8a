/** Bases of d × d matrices, and coordinates in them. */

import type { Complex } from './expression';
import { Matrix } from './matrix';

/** A matrix as its non-zero entries. */
type Sparse = [row: number, column: number, re: number, im: number][];

const diagonal = (values: number[]): Sparse => values.map((value, i) => [i, i, value, 0]);
const symmetric = (j: number, k: number, sign = 1): Sparse => [
  [j, k, sign, 0],
  [k, j, sign, 0]
];
const antisymmetric = (j: number, k: number, sign = 1): Sparse => [
  [j, k, 0, -sign],
  [k, j, 0, sign]
];
const range = (length: number) => Array.from({ length }, (_, i) => i);
const ones = (length: number) => range(length).fill(1);

function gellMann(d: number): Sparse[] {
  const pairs = range(d).flatMap(j => range(d).flatMap(k => (j < k ? [[j, k]] : [])));
  return [
    diagonal(ones(d)),
    ...pairs.map(([j, k]) => symmetric(j, k)),
    ...pairs.map(([j, k]) => antisymmetric(j, k)),
    ...range(d - 1).map(n => diagonal([...ones(n + 1), -n - 1]))
  ];
}

function pauliProducts(d: number): Sparse[] {
  if (d === 1) {
    return [diagonal([1])];
  }
  const paulis = gellMann(2);
  return pauliProducts(d / 2).flatMap(left => paulis.map(pauli => withQubit(left, pauli)));
}

/** The Kronecker product with a 2 × 2 matrix. */
function withQubit(left: Sparse, right: Sparse): Sparse {
  return left.flatMap(([j, k, a, b]) =>
    right.map<Sparse[0]>(([l, m, c, d]) => [2 * j + l, 2 * k + m, a * c - b * d, a * d + b * c])
  );
}

function qutrit(): Sparse[] {
  return [
    diagonal([1, 1, 1]),
    diagonal([-1, 2, -1]),
    symmetric(0, 2),
    [...antisymmetric(0, 1), ...antisymmetric(1, 2, -1)],
    [...symmetric(0, 1), ...symmetric(1, 2)],
    [...antisymmetric(0, 1), ...antisymmetric(1, 2)],
    diagonal([1, 0, -1]),
    antisymmetric(0, 2),
    [...symmetric(0, 1), ...symmetric(1, 2, -1)]
  ];
}

function elementsOf(name: string, d: number): Sparse[] | null {
  switch (name) {
    case 'pp':
      return (d & (d - 1)) === 0 ? pauliProducts(d) : null;
    case 'std':
      return range(d * d).map(at => [[Math.floor(at / d), at % d, 1, 0]]);
    case 'gm':
      return gellMann(d);
    default:
      return name === 'qt' && d === 3 ? qutrit() : null;
  }
}

export class Basis {
  private constructor(private readonly _elements: Sparse[]) {}

  /** Null if there is no such basis for d × d matrices. */
  static named(name: string, d: number): Basis | null {
    const normalized = (element: Sparse): Sparse => {
      const norm = Math.hypot(...element.flatMap(([, , re, im]) => [re, im]));
      return element.map(([row, column, re, im]) => [row, column, re / norm, im / norm]);
    };
    const elements = elementsOf(name, d);
    return elements && new Basis(elements.map(normalized));
  }

  /** tr(B† M) for each element B. */
  coordinates({ size, re, im }: Matrix): Complex[] {
    return this._elements.map(element => {
      const sum: Complex = [0, 0];
      for (const entry of element) {
        const at = entry[0] * size + entry[1];
        sum[0] += entry[2] * re[at] + entry[3] * im[at];
        sum[1] += entry[2] * im[at] - entry[3] * re[at];
      }
      return sum;
    });
  }

  /** The columns of the map ρ → UρU†, each passed through `convert`. */
  conjugation<T>(unitary: Matrix, convert: (column: Complex[]) => T): T[] {
    const adjoint = unitary.adjoint();
    return this._elements.map(element => {
      const right = new Matrix(unitary.size);
      element.forEach(([row, column, re, im]) => right.addRow(row, re, im, adjoint, column));
      return convert(this.coordinates(unitary.times(right)));
    });
  }
}
