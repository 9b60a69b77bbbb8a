/** A model's state space and basis, from its settings. */

import { GstError, START, type Place } from '../errors';
import { LIMITS, overLimit } from '../limits';
import type { StateSpace } from '../types';
import { unexpected, wordsOf, type Word } from '../words';
import { formsOf, type Part } from './outline';

export interface Space {
  blocks: StateSpace;
  dim: number;
  basis: string;
}

const product = (factors: StateSpace[0]) => factors.reduce((dim, factor) => dim * factor[1], 1);
const dimOf = (blocks: StateSpace) => blocks.reduce((dim, block) => dim + product(block), 0);
const isSquare = (dim: number) => Number.isInteger(Math.sqrt(dim));

/** `leaves` are the model's vectors and matrices, which tell whether its dims are d or d². */
export function readSpace(settings: Map<string, Word>, leaves: Part[]): Space {
  const written = settings.get('STATESPACE');
  const [basis, basisDim] = readBasis(settings.get('BASIS'));
  if (!written && !basisDim) {
    const reason = "expected a line such as 'STATESPACE: Q0(4)' or 'BASIS: pp 4' to give the size";
    throw new GstError(reason, settings.get('BASIS')?.place ?? START);
  }
  const { place } = (written ?? basisDim)!;
  const given: StateSpace = written ? readBlocks(written) : [[['*', Number(basisDim!.text)]]];
  const blocks = givesD(given, leaves) ? squared(given) : given;
  const dim = dimOf(blocks);
  checkDim(blocks, place);
  if (basisDim && ![dim, dimOf(given)].includes(Number(basisDim.text))) {
    throw unexpected(`${dim}, the size of the state space`, basisDim);
  }
  return { blocks, dim, basis };
}

function checkDim(blocks: StateSpace, place: Place): void {
  const dim = dimOf(blocks);
  if (dim > LIMITS.dim) {
    throw new GstError(overLimit('as the size of the state space', LIMITS.dim), place);
  }
  if (blocks.length === 1 && !isSquare(dim)) {
    throw unexpected('a size d², such as 4 for a qubit', { text: String(dim), place });
  }
}

function readBasis(setting: Word | undefined): [name: string, dim?: Word] {
  if (!setting) {
    return ['pp'];
  }
  const [name = setting, dim, extra] = wordsOf(setting);
  if (!name.text.split(/[*+]/).every(part => ['pp', 'std', 'gm', 'qt'].includes(part))) {
    throw unexpected('the basis pp, std, gm or qt', name);
  }
  if (extra || (dim && !/^0*[1-9]\d*$/.test(dim.text))) {
    throw unexpected('just a size after the basis, such as 4', extra ?? dim);
  }
  return [name.text.split('*').every(part => part === 'pp') ? 'pp' : name.text, dim];
}

function readBlocks(setting: Word): StateSpace {
  const factor = /\s*(\w+|\*)\s*\(\s*0*([1-9]\d*)\s*\)\s*(?:([*+])|$)/y;
  const blocks: StateSpace = [];
  const names = new Set<string>();
  for (let joiner: string | undefined = '+'; joiner;) {
    const at = factor.lastIndex;
    const match = factor.exec(setting.text);
    if (!match || names.has(match[1]) || names.size >= LIMITS.dim) {
      const place = { ...setting.place, column: setting.place.column + at };
      const what = 'distinct names with their sizes, as in Q0(4)*Q1(4)';
      throw unexpected(what, { text: setting.text.slice(at), place });
    }
    if (joiner === '+') {
      blocks.push([]);
    }
    names.add(match[1]);
    blocks.at(-1)!.push([match[1], Number(match[2])]);
    joiner = match[3];
  }
  return blocks;
}

function squared(blocks: StateSpace): StateSpace {
  return blocks.map(block => block.map(([name, dim]) => [name, dim * dim]));
}

/** Old files give d where d² belongs. */
function givesD(blocks: StateSpace, leaves: Part[]): boolean {
  const widths = leaves.flatMap(part =>
    formsOf(part)
      .filter(({ name, rows }) => name.startsWith('Liouville') && rows.length > 0)
      .map(({ rows }) => ({ part, width: wordsOf(rows[0]).length }))
  );
  const fit = (space: StateSpace) => {
    const dim = dimOf(space);
    return widths.every(({ part, width }) => width === dim || width === targetDim(part, space));
  };
  // A size that is no square can only be d, and then a misfit is best reported against d².
  return (
    (blocks.length === 1 && !isSquare(dimOf(blocks))) || (!fit(blocks) && fit(squared(blocks)))
  );
}

/** The block that holds a gate's targets and their positions in it, if one holds them all. */
function locate({ role, label }: Part, blocks: StateSpace): [number, number[]] | undefined {
  const targets = label.split('!')[0].split(':').slice(1);
  const block = blocks.findIndex(factors => factors.some(([name]) => name === targets[0]));
  if (role !== 'gate' || block < 0 || new Set(targets).size < targets.length) {
    return undefined;
  }
  const positions = targets.map(target => blocks[block].findIndex(([name]) => name === target));
  return positions.includes(-1) ? undefined : [block, positions];
}

/** The size of a matrix on a gate's targets alone. */
export function targetDim(part: Part, blocks: StateSpace): number | undefined {
  const found = locate(part, blocks);
  return found && product(found[1].map(position => blocks[found[0]][position]));
}

/** Extend a matrix on a gate's targets by the identity on every other name. */
export function embed(small: number[][], part: Part, { blocks, dim }: Space): number[][] {
  const [block, positions] = locate(part, blocks)!;
  const factors = blocks[block];
  const first = dimOf(blocks.slice(0, block));
  const axes = positions.map(position => ({
    size: factors[position][1],
    stride: product(factors.slice(position + 1))
  }));
  // How far each index of the small matrix moves an index of the large one.
  const offsets = axes.reduce(
    (sofar, { size, stride }) =>
      sofar.flatMap(offset => Array.from({ length: size }, (_, i) => offset + i * stride)),
    [0]
  );
  return Array.from({ length: dim }, (_, index) => {
    const row = new Array<number>(dim).fill(0);
    const inBlock = index - first;
    if (inBlock < 0 || inBlock >= product(factors)) {
      row[index] = 1;
      return row;
    }
    const smallRow = axes.reduce(
      (sofar, { size, stride }) => sofar * size + (Math.floor(inBlock / stride) % size),
      0
    );
    offsets.forEach((offset, j) => (row[index - offsets[smallRow] + offset] = small[smallRow][j]));
    return row;
  });
}
