/** The results, as plain JSON. A key marked `?` is left out when it would be empty. */

/** A line label or an occurrence. */
export type Id = number | string;

export interface Label {
  /** The name and targets, such as `Gu:0`. */
  label: string;
  args?: (number | string)[];
  time?: number;
}

export interface SubCircuit {
  sub: Layer[];
  reps: number;
}

export type Item = string | Label | SubCircuit;

/** An array unless there is exactly one item. Repeats of a layer may be the same object. */
export type Layer = Item | Item[];

export interface Circuit {
  layers: Layer[];
  lines: Id[];
  occurrence?: Id;
  compilable?: number[];
}

/** A circuit whose `lines` are null unless they were written after `@`. */
export interface RawCircuit extends Omit<Circuit, 'lines'> {
  lines: Id[] | null;
}

/** What `S<name>` refers to. */
export type Lookup = Record<string, Pick<Circuit, 'layers'>>;

export type AuxValue = null | boolean | number | string | AuxValue[] | { [key: string]: AuxValue };
export type Aux = Record<string, AuxValue>;
export type Counts = Record<string, number>;
export type SeriesEntry = [time: number, outcome: string, count: number];

export interface DataSet {
  comment?: string;
  outcomes: string[];
  rows: { circuit: Circuit; counts: Counts; series?: SeriesEntry[]; aux?: Aux }[];
}

export interface MultiDataSet {
  comment?: string;
  names: string[];
  outcomes: string[];
  rows: { circuit: Circuit; counts: Record<string, Counts>; aux?: Aux }[];
}

export interface TimedDataSet {
  outcomes: string[];
  rows: { circuit: Circuit; shots: string[] }[];
}

/** Blocks of `[name, dim]` pairs: dims multiply within a block, and blocks add. */
export type StateSpace = [name: string, dim: number][][];

export interface Model {
  basis: string;
  dim: number;
  stateSpace: StateSpace;
  gaugeGroup: 'Full' | 'TP' | 'Unitary' | null;
  preps: { label: string; kind: string; vector: number[] }[];
  povms: { label: string; kind: string; effects: { label: string; vector: number[] }[] }[];
  gates: { label: string; kind: string; matrix: number[][] }[];
  instruments: { label: string; kind: string; members: { label: string; matrix: number[][] }[] }[];
}
