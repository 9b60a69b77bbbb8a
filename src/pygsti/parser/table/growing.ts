import type { Source } from '../source';

/** A typed array that is appended to as a file is read. */
export class Growing<T extends Uint32Array | Float64Array> {
  values: T;
  length = 0;

  constructor(
    private readonly _type: new (length: number) => T,
    private readonly _source: Source
  ) {
    this.values = new _type(256);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      this._grow(this.length);
    }
    this.values[this.length++] = value;
  }

  /** Append zeros up to a length. */
  padTo(length: number): void {
    if (length > this.values.length) {
      this._grow(length);
    }
    this.length = length;
  }

  finish(): T {
    return this.values.subarray(0, this.length) as T;
  }

  private _grow(length: number): void {
    const larger = new this._type(this._source.growth() * length);
    larger.set(this.values);
    this.values = larger;
  }
}
