/** A circuit as it was written, with its repeats still folded. */

import type { Id } from '../types';

interface Sized {
  /** How many layers this adds to the circuit. */
  layers: number;
  /** How many gates, idle layers and sub-circuits it takes to write this out. */
  size: number;
}

export interface GateTerm extends Sized {
  type: 'gate';
  name: string;
  args: (number | string)[];
  targets: Id[];
  /** 0 if it has none. */
  time: number;
}

/** `[..]`, with no members (an idle layer) or with two or more, in their sorted order. */
export interface LayerTerm extends Sized {
  type: 'layer';
  members: Member[];
}

/** `body`, `times` times over. A `subcircuit` stays one layer; a `repeat` stands for them all. */
export interface GroupTerm extends Sized {
  type: 'repeat' | 'subcircuit';
  body: Term[];
  times: number;
}

/** `~` or `|`, which marks the layer before it. */
export interface MarkerTerm extends Sized {
  type: 'marker';
}

/** Of the groups, only a `subcircuit` can be a member of a layer. */
export type Member = GateTerm | GroupTerm;
export type Term = GateTerm | LayerTerm | GroupTerm | MarkerTerm;

export interface CircuitTree extends Sized {
  terms: Term[];
  /** Null without `@`. */
  lines: Id[] | null;
  occurrence?: Id;
  marker?: '~' | '|';
}

/** A longer label counts as several gates, so that the limits bound the length of the JSON too. */
const GATE_CHARACTERS = 24;

export const MARKER: MarkerTerm = { type: 'marker', layers: 0, size: 0 };

export function gate(name: string, args: GateTerm['args'], targets: Id[], time: number): GateTerm {
  const extras = args.length > 0 || time ? `${args},${time}`.length + GATE_CHARACTERS : 0;
  const characters = name.length + String(targets).length + extras;
  const size = Math.ceil(characters / GATE_CHARACTERS);
  return { type: 'gate', name, args, targets, time, layers: 1, size };
}

export function measure(terms: Term[]): Sized {
  let layers = 0;
  let size = 0;
  for (const term of terms) {
    layers += term.layers;
    size += term.size;
  }
  return { layers, size };
}

export function subcircuit(body: Term[], times: number): GroupTerm {
  return { type: 'subcircuit', body, times, layers: 1, size: measure(body).size + 1 };
}

/** The terms that stand for `body^times`. */
export function repeated(body: Term[], times: number): Term[] {
  if (times === 0 || body.length === 0) {
    return [];
  }
  if (times === 1) {
    return body;
  }
  const { layers, size } = measure(body);
  return [{ type: 'repeat', body, times, layers: layers * times, size: size * times }];
}

/** One layer of everything in `terms`, or null if two members have the same targets. */
export function layerOf(terms: Term[]): Term | null {
  let members = membersOf(terms, []);
  if (members.length === 1) {
    return members[0];
  }
  const keyed = members.map(member => ({
    member,
    targets: member.type === 'gate' ? member.targets : targetsOf(member.body)
  }));
  if (keyed.every(({ targets }) => targets.length > 0)) {
    keyed.sort((a, b) => compareLists(a.targets, b.targets));
    if (keyed.some((a, i) => i > 0 && compareLists(a.targets, keyed[i - 1].targets) === 0)) {
      return null;
    }
    members = keyed.map(({ member }) => member);
  }
  return { type: 'layer', members, layers: 1, size: Math.max(1, measure(members).size) };
}

function membersOf(terms: Term[], members: Member[]): Member[] {
  for (const term of terms) {
    if (term.type === 'layer') {
      membersOf(term.members, members);
    } else if (term.type === 'repeat') {
      const start = members.length;
      membersOf(term.body, members);
      repeatEnd(members, start, term.times);
    } else if (term.type !== 'marker') {
      members.push(term);
    }
  }
  return members;
}

/** Make the items from `start` on stand `times` times. */
export function repeatEnd<T>(items: T[], start: number, times: number): void {
  const copies = (items.length - start) * (times - 1);
  for (let i = 0; i < copies; i++) {
    items.push(items[start + i]);
  }
}

/** The distinct targets, sorted. */
export function targetsOf(terms: Term[]): Id[] {
  const found = new Set<Id>();
  const visit = (term: Term): void => {
    if (term.type === 'gate') {
      term.targets.forEach(target => found.add(target));
    } else if (term.type !== 'marker') {
      (term.type === 'layer' ? term.members : term.body).forEach(visit);
    }
  };
  terms.forEach(visit);
  return [...found].sort(compareIds);
}

/** The lines as written, or else the fallback, or else the targets. */
export function linesOf(tree: CircuitTree, fallback: Id[] | 'auto' = 'auto'): Id[] {
  if (tree.lines || fallback !== 'auto') {
    return tree.lines ?? [...fallback];
  }
  const targets = targetsOf(tree.terms);
  return targets.length > 0 ? targets : ['*'];
}

export function toId(text: string): Id {
  return /^\d+$/.test(text) ? Number(text) : text;
}

function compareIds(a: Id, b: Id): number {
  if (typeof a !== typeof b) {
    return typeof a === 'number' ? -1 : 1;
  }
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Order lists by their first difference, with integers before strings. */
export function compareLists(a: Id[], b: Id[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    if (a[i] !== b[i]) {
      return compareIds(a[i], b[i]);
    }
  }
  return a.length - b.length;
}
