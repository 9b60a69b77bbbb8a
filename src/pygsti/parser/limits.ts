import { GstError, type Place } from './errors';

/** Input past any of these is refused before the work is done. */
export const LIMITS = Object.freeze({
  fileBytes: 1_000_000_000,
  lineBytes: 20_000_000,
  /** Brackets within brackets: in a circuit, in aux data or in a matrix entry. */
  nesting: 100,
  /** Layers in an expanded circuit, and gates in one layer. */
  layers: 1_000_000,
  /** Gates in an expanded circuit. */
  gates: 10_000_000,
  /** Gates that powers and references may add to one file. */
  expansion: 50_000_000,
  /**
   * Gates expanded just to read a file: for references, markers, powers inside a layer, and
   * repeated circuits that are spelled differently. Each character read adds 20 to this.
   */
  work: 5_000_000,
  /** `StdOutcomeQubits`. */
  outcomeQubits: 20,
  /** Sets times outcomes in a multi data set. */
  columns: 1_000_000,
  /** Rows of a model's matrices: five qubits. */
  dim: 1024,
  /** Entries in all of a model's vectors and matrices. */
  modelEntries: 20_000_000,
  /** Of a `UnitaryMxExp`. Past it, rounding in the exponential shows in the ninth digit. */
  hamiltonianNorm: 1_000_000,
  /** Warnings kept in a document. Later ones are only counted. */
  warnings: 1000
});

export function overLimit(what: string, limit: number): string {
  return `expected at most ${limit.toLocaleString('en')} ${what}`;
}

export function expansionError(place: Place): GstError {
  const reason = overLimit('gates from the powers and references in one file', LIMITS.expansion);
  return new GstError(reason, place);
}

/** Keeps a small file from asking for a huge amount of work. */
export class Budget {
  private _left: number = LIMITS.work;

  earn(characters: number): void {
    this._left += 20 * characters;
  }

  spend(gates: number, place: Place): void {
    this._left -= gates;
    if (this._left < 0) {
      const what = 'gates from references, markers, powers in layers and respelled repeats';
      throw new GstError(overLimit(what, LIMITS.work), place);
    }
  }
}
