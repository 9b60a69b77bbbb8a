/** Where each part of a circuit's diagram goes. Across it is in pixels; down it is in wires. */
import type { CircuitTree, GateTerm, Id, Term } from '../parser';
import { linesOf, targetsOf } from '../parser/circuit/tree';
import { shorten } from './format';

export const CHARACTER_WIDTH = 7.3;
const GAP = 8;
const MAX_SHAPES = 2000;
const MAX_WIRES = 500;
/** A layer that is written out this often in a row is folded like a power. */
const FOLDS_FROM = 4;

/** From the wire `top` to the wire `bottom`, both included. */
interface IPlaced {
  x: number;
  width: number;
  top: number;
  bottom: number;
}

export type Shape = IPlaced &
  (
    | {
        type: 'gate';
        label: string;
        /** In the order written; none if it acts on all. */ wires: number[];
      }
    | { type: 'group'; times: number; /** How many groups deep its contents are. */ level: number }
    | { type: 'idle' | 'marker' | 'layer' }
  );

export interface IDiagram {
  wires: Id[];
  /** Back to front. */
  shapes: Shape[];
  width: number;
  /** Whether a part was left out, for its size. */
  isCut: boolean;
}

export function layOut(tree: CircuitTree): IDiagram {
  const all = [...new Set([...linesOf(tree), ...targetsOf(tree.terms)])];
  const wires = all.length > 0 ? all.slice(0, MAX_WIRES) : ['*'];
  const layout = new Layout(wires);
  const width = layout.sequence(tree.terms, GAP, { top: 0, bottom: wires.length - 1 });
  return { wires, shapes: layout.shapes, width, isCut: layout.isCut || all.length > MAX_WIRES };
}

type Span = Pick<IPlaced, 'top' | 'bottom'>;

/** Each method places its terms from `x` on, and gives the place for the next. */
class Layout {
  readonly shapes: Shape[] = [];
  isCut = false;

  constructor(wires: Id[]) {
    this._wires = new Map(wires.map((wire, index) => [wire, index]));
  }

  sequence(terms: Term[], x: number, span: Span): number {
    for (let index = 0; index < terms.length && this._hasRoom();) {
      const term = terms[index];
      const times = runLength(terms, index);
      const folds = times >= FOLDS_FROM;
      x = this._term(folds ? { ...term, type: 'repeat', body: [term], times } : term, x, span);
      index += folds ? times : 1;
    }
    return x;
  }

  private _term(term: Term, x: number, span: Span): number {
    switch (term.type) {
      case 'gate':
        return this._gate(term, x, span);
      case 'marker':
        return this._add({ type: 'marker', x, width: 0, ...span });
      case 'layer':
        return term.members.length > 0
          ? this._layer(term.members, x, span)
          : this._add({ type: 'idle', x, width: 36, ...span });
      default: {
        const group: Shape = { type: 'group', times: term.times, level: 0, x, width: 0, ...span };
        const start = this.shapes.push(group);
        const end = this.sequence(term.body, x + GAP, span);
        group.width = Math.max(end - x, CHARACTER_WIDTH * (String(term.times).length + 2));
        group.level = levelsOf(this.shapes.slice(start));
        return x + group.width + GAP;
      }
    }
  }

  private _gate(gate: GateTerm, x: number, span: Span): number {
    const args = gate.args.length > 0 ? `(${gate.args.join(', ')})` : '';
    const label = shorten(gate.name + args + (gate.time ? ` !${gate.time}` : ''), 40);
    const wires = gate.targets.flatMap(target => this._wires.get(target) ?? []);
    if (wires.length < gate.targets.length) {
      return x;
    }
    const width = Math.ceil(CHARACTER_WIDTH * (label.length + (wires.length > 1 ? 1 : 0)) + 12);
    return this._add({ type: 'gate', label, wires, x, width, ...this._spanOf(gate, span) });
  }

  /** Members that would cross each other stand side by side, on one band. */
  private _layer(members: Term[], x: number, span: Span): number {
    const band: Shape = { type: 'layer', x, width: 0, ...span };
    const start = this.shapes.push(band) - 1;
    const free = new Array<number>(this._wires.size).fill(x);
    let isStaggered = false;
    for (let index = 0; index < members.length && this._hasRoom(); index++) {
      const own = this._spanOf(members[index], span);
      const from = Math.max(...free.slice(own.top, own.bottom + 1));
      isStaggered ||= from > x;
      free.fill(this._term(members[index], from, own), own.top, own.bottom + 1);
    }
    const end = Math.max(...free);
    band.width = end - x - GAP;
    if (!isStaggered) {
      this.shapes.splice(start, 1);
    }
    return end;
  }

  private _spanOf(term: Term, whole: Span): Span {
    const wires = targetsOf([term]).flatMap(target => this._wires.get(target) ?? []);
    return wires.length > 0 ? { top: Math.min(...wires), bottom: Math.max(...wires) } : whole;
  }

  private _add(shape: Shape): number {
    this.shapes.push(shape);
    return shape.x + shape.width + GAP;
  }

  private _hasRoom(): boolean {
    this.isCut ||= this.shapes.length >= MAX_SHAPES;
    return !this.isCut;
  }

  private readonly _wires: Map<Id, number>;
}

/** How deep the groups among these shapes are nested. */
export function levelsOf(shapes: Shape[]): number {
  return Math.max(0, ...shapes.map(shape => (shape.type === 'group' ? shape.level + 1 : 0)));
}

function runLength(terms: Term[], start: number): number {
  const first = terms[start];
  let end = start + 1;
  if (first.type === 'gate' || first.type === 'layer') {
    const key = JSON.stringify(first);
    while (end < terms.length && (terms[end] === first || JSON.stringify(terms[end]) === key)) {
      end++;
    }
  }
  return end - start;
}
