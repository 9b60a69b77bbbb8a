import { GstError, quote } from '../errors';
import { LIMITS, overLimit } from '../limits';
import type { LineReader, Source } from '../source';
import type { Model } from '../types';
import { FormReader } from './forms';
import { realProduct } from './matrix';
import { formsOf, Outline, type Part, type Role } from './outline';
import { readSpace } from './space';

const TP_TOLERANCE = 1e-5;
const GAUGE_GROUPS = ['Full', 'TP', 'Unitary'] as const;

export function modelReader(source: Source): LineReader<Model> {
  const outline = new Outline();
  return {
    line: (start, end) => outline.add(source.word(start, end)),
    finish: () => buildModel(outline, source)
  };
}

function buildModel({ settings, parts }: Outline, source: Source): Model {
  const leaves = parts.flatMap(part =>
    part.role === 'povm' || part.role === 'instrument' ? part.members : [part]
  );
  const space = readSpace(settings, leaves);
  const { dim } = space;
  checkSize(leaves, dim);
  const gauge = settings.get('GAUGEGROUP');
  const gaugeGroup = GAUGE_GROUPS.find(name => name === gauge?.text) ?? null;
  if (gauge && !gaugeGroup) {
    const message = `ignored the gauge group ${quote(gauge.text)}: expected Full, TP or Unitary`;
    source.warn(message, gauge.place.line);
  }

  const forms = new FormReader(space);
  const vectorOf = (part: Part) => forms.vector(formsOf(part)[0]);
  const matrixOf = (part: Part) => {
    const factors = formsOf(part).map(form => forms.matrix(form, part));
    const matrix = factors.reduce((right, left) => realProduct(left, right));
    check(factors.length === 1 || matrix.flat().every(Number.isFinite), part, 'be finite');
    return matrix;
  };
  const preps = byLabel(parts, 'prep', part => {
    const vector = vectorOf(part);
    if (part.kind === 'TP-PREP') {
      const first = dim ** -0.25;
      check(Math.abs(vector[0] - first) <= TP_TOLERANCE, part, `start with ${first.toFixed(8)}`);
    }
    return { kind: part.kind, vector };
  });
  const povms = byLabel(parts, 'povm', part => {
    const effects = byLabel(part.members, 'effect', effect => ({ vector: vectorOf(effect) }));
    check(part.kind !== 'TP-POVM' || effects.length >= 2, part, 'have at least two effects');
    return { kind: part.kind, effects };
  });
  const gates = byLabel(parts, 'gate', part => {
    const matrix = matrixOf(part);
    checkTrace(part, [matrix], dim);
    return { kind: part.kind, matrix };
  });
  const instruments = byLabel(parts, 'instrument', part => {
    const members = byLabel(part.members, 'member', member => ({ matrix: matrixOf(member) }));
    const matrices = members.map(({ matrix }) => matrix);
    checkTrace(part, matrices, dim);
    return { kind: part.kind, members };
  });
  const { basis, blocks: stateSpace } = space;
  return { basis, dim, stateSpace, gaugeGroup, preps, povms, gates, instruments };
}

/** Build the parts with a role. A repeated label replaces the earlier part in its place. */
function byLabel<T>(
  parts: Part[],
  role: Role,
  build: (part: Part) => T
): ({ label: string } & T)[] {
  const built = parts
    .filter(part => part.role === role)
    .map(part => [part.label, { label: part.label, ...build(part) }] as const);
  return [...new Map(built).values()];
}

function checkSize(leaves: Part[], dim: number): void {
  let entries = 0;
  for (const part of leaves) {
    const isVector = part.role === 'prep' || part.role === 'effect';
    entries += isVector ? dim : formsOf(part).length * dim * dim;
    if (entries > LIMITS.modelEntries) {
      throw new GstError(overLimit('entries in a model', LIMITS.modelEntries), part.place);
    }
  }
}

function checkTrace(part: Part, matrices: number[][][], dim: number): void {
  for (let column = 0; part.kind.startsWith('TP-') && column < dim; column++) {
    const sum = matrices.reduce((sofar, matrix) => sofar + matrix[0][column], 0);
    const what = `${part.role === 'gate' ? '' : 'have members whose sum will '}start with the row`;
    check(Math.abs(sum - (column === 0 ? 1 : 0)) <= TP_TOLERANCE, part, `${what} 1, 0, 0…`);
  }
}

function check(condition: boolean, { kind, label, place }: Part, what: string): void {
  if (!condition) {
    throw new GstError(`expected the ${kind} ${quote(label)} to ${what}`, place);
  }
}
