/** pydantic's JSON schemas, and bare values, reduced to the few shapes that the form has widgets for. */
import type { TableColumn } from '../data/generated';
import { Json, JsonNumber, parse } from '../data/json';

export type Shape = (
  | { kind: 'number'; integer?: boolean; takesText?: boolean; limits?: Record<string, number> }
  | { kind: 'text' | 'boolean' | 'date' | 'datetime' | 'json' }
  | { kind: 'choice'; options: Json[] }
  | { kind: 'list'; item: Shape }
  | { kind: 'tuple'; items: Shape[] }
  | { kind: 'object'; properties: Map<string, Shape>; required: string[] }
) & {
  nullable?: boolean;
  title?: string;
  description?: string;
  unit?: string;
  /** Shown as a placeholder, and never stored. */
  fallback?: Json;
};

type Schema = Map<string, Json>;

const LIMITS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'];
/** rjsf builds paths and plain objects from nested keys, so others than these get the JSON editor. */
const PLAIN_KEY = /^[\p{L}_][\p{L}\p{N}_ ()%°/-]*$/u;
const MAX_LIST_ROWS = 30;
const ISO = { date: /^\d{4}-\d\d-\d\d$/, datetime: /^\d{4}-\d\d-\d\d[T ]\d/ };

function isPlainKey(key: string): boolean {
  return PLAIN_KEY.test(key) && !(key in {}) && !key.startsWith('__');
}

function asSchema(json: Json | undefined): Schema {
  return json instanceof Map ? json : new Map();
}

function asList(json: Json | undefined): Json[] {
  return Array.isArray(json) ? json : [];
}

function textAt(schema: Schema, key: string): string | undefined {
  const value = schema.get(key);
  return typeof value === 'string' ? value : undefined;
}

/** The declared fields of a level, by key. */
export function declaredShapes(schemaText: string): Map<string, Shape> {
  const root = asSchema(parse(schemaText));
  const definitions = asSchema(root.get('$defs'));

  function simplify(schema: Schema, within: string[]): Shape {
    const notes = {
      title: textAt(schema, 'title'),
      description: textAt(schema, 'description'),
      unit: textAt(schema, 'x-unit'),
      fallback: schema.get('default') ?? undefined
    };
    const given = Object.entries(notes).filter(([, note]) => note !== undefined);
    return { ...structure(schema, within), ...Object.fromEntries(given) };
  }

  function structure(schema: Schema, within: string[]): Shape {
    const reference = textAt(schema, '$ref')?.split('/').pop();
    if (reference) {
      // A definition's title and description are its class's name and docstring, and not the field's.
      return within.includes(reference)
        ? { kind: 'json' }
        : structure(asSchema(definitions.get(reference)), [...within, reference]);
    }
    const all = ['anyOf', 'oneOf', 'allOf'].flatMap(key => asList(schema.get(key))).map(asSchema);
    if (all.length) {
      const branches = all.filter(branch => branch.get('type') !== 'null');
      const limits = [...schema].filter(([key]) => LIMITS.includes(key));
      const shapes = branches.map(branch => simplify(new Map([...limits, ...branch]), within));
      return { ...union(shapes), nullable: branches.length < all.length };
    }
    if (schema.has('enum') || schema.has('const')) {
      const options = schema.has('enum') ? asList(schema.get('enum')) : [schema.get('const')!];
      return {
        kind: 'choice',
        options: options.filter(one => one !== null),
        nullable: options.includes(null)
      };
    }
    const type = schema.get('type');
    if (type === 'number' || type === 'integer') {
      const limits = LIMITS.flatMap(key => {
        const limit = schema.get(key);
        return limit instanceof JsonNumber ? [[key, limit.value]] : [];
      });
      return { kind: 'number', integer: type === 'integer', limits: Object.fromEntries(limits) };
    }
    if (type === 'string') {
      const format = schema.get('format');
      return { kind: format === 'date' ? 'date' : format === 'date-time' ? 'datetime' : 'text' };
    }
    if (type === 'array') {
      const inner = (item: Json | undefined) => simplify(asSchema(item), within);
      if (schema.has('prefixItems')) {
        return { kind: 'tuple', items: asList(schema.get('prefixItems')).map(inner) };
      }
      const item = inner(schema.get('items'));
      return item.kind === 'json' ? { kind: 'json' } : { kind: 'list', item };
    }
    const properties = [...asSchema(schema.get('properties'))];
    if (type === 'object' && properties.length && properties.every(([key]) => isPlainKey(key))) {
      return {
        kind: 'object',
        properties: new Map(properties.map(([key, one]) => [key, simplify(asSchema(one), within)])),
        required: asList(schema.get('required')) as string[]
      };
    }
    return { kind: type === 'boolean' ? 'boolean' : 'json' };
  }

  const fields = [...asSchema(root.get('properties'))];
  return new Map(fields.map(([key, schema]) => [key, simplify(asSchema(schema), [])]));
}

function union(shapes: Shape[]): Shape {
  if (shapes.length === 1) {
    return shapes[0];
  }
  if (shapes.length && shapes.every(shape => shape.kind === 'choice')) {
    return { kind: 'choice', options: shapes.flatMap(shape => shape.options) };
  }
  return {
    kind: shapes.length && shapes.every(shape => shape.kind === 'number') ? 'number' : 'json'
  };
}

/** The shape of a field that nobody declared. */
export function shapeOfValue(value: Json): Shape {
  if (value === null || typeof value === 'string') {
    return { kind: 'text' };
  }
  if (value instanceof JsonNumber || typeof value === 'boolean') {
    return { kind: typeof value === 'boolean' ? 'boolean' : 'number' };
  }
  const shapes = [...value.values()].map(shapeOfValue);
  const isFlat = shapes.length > 0 && shapes.every(isScalar);
  if (isFlat && Array.isArray(value) && shapes.every(shape => shape.kind === shapes[0].kind)) {
    return { kind: 'list', item: shapes[0] };
  }
  if (isFlat && value instanceof Map && [...value.keys()].every(isPlainKey)) {
    const properties = new Map([...value.keys()].map((key, index) => [key, shapes[index]]));
    return { kind: 'object', properties, required: [] };
  }
  return { kind: 'json' };
}

/**
 * The shape of an undeclared field, whose kind the server has from most of its `column`. A value that is typed over
 * keeps its `own` shape, except that a note such as `n.d.` can become a number, and a number a note.
 */
export function usualShape(
  column: Pick<TableColumn, 'kind' | 'readsAs'> | undefined,
  own: Json,
  others: readonly Json[] = []
): Shape {
  const isFilled = (value: Json) => value !== null && !(Array.isArray(value) && !value.length);
  const kind = column?.readsAs;
  const isNote = own === null || (typeof own === 'string' && !/\d/.test(own));
  if (own instanceof JsonNumber || (kind === 'number' && isNote)) {
    return { kind: 'number', takesText: column?.kind === 'mixed' };
  }
  if (isFilled(own)) {
    return shapeOfValue(own);
  }
  if (kind === 'list' || kind === 'json') {
    const example = others.find(
      one => isFilled(one) && (kind === 'list' ? Array.isArray(one) : one instanceof Map)
    );
    const blank: Shape = kind === 'list' ? { kind, item: { kind: 'text' } } : { kind };
    return example ? shapeOfValue(example) : blank;
  }
  return kind === 'boolean' ? { kind } : shapeOfValue(own);
}

export function isScalar(shape: Shape): boolean {
  return !['list', 'tuple', 'object', 'json'].includes(shape.kind);
}

/** Whether the shape's widgets can show all of the value, and give it back unchanged. */
function holds(shape: Shape, value: Json, isNested: boolean): boolean {
  const inner = (one: Shape | undefined, item: Json) => !!one && holds(one, item, true);
  if (value === null) {
    return !isNested || isScalar(shape);
  }
  switch (shape.kind) {
    case 'json':
    case 'choice':
      return true;
    case 'boolean':
      return typeof value === 'boolean';
    case 'number':
      return value instanceof JsonNumber || (!isNested && typeof value === 'string');
    case 'text':
      // In a list an empty row is no item.
      return typeof value === 'string'
        ? !isNested || value !== ''
        : !isNested && value instanceof JsonNumber;
    case 'date':
    case 'datetime':
      return typeof value === 'string' && ISO[shape.kind].test(value) && !isNaN(Date.parse(value));
    case 'list':
      return (
        Array.isArray(value) &&
        value.length <= MAX_LIST_ROWS &&
        value.every(item => inner(shape.item, item))
      );
    case 'tuple':
      return (
        Array.isArray(value) &&
        value.length === shape.items.length &&
        value.every((item, index) => inner(shape.items[index], item))
      );
    case 'object':
      return (
        value instanceof Map &&
        [...value].every(([key, item]) => inner(shape.properties.get(key), item))
      );
  }
}

/** The shape to edit this value with: its own if that holds it, else one that shows it as it is stored. */
export function fitted(shape: Shape, value: Json): Shape {
  if (holds(shape, value, false)) {
    return shape;
  }
  const isMistypedTime =
    typeof value === 'string' && (shape.kind === 'date' || shape.kind === 'datetime');
  return { ...shape, kind: isMistypedTime ? 'text' : 'json' };
}

/** The unit of a field that has none declared, as in `yield (%)`. */
export function unitIn(key: string): string | undefined {
  return /.[([]\s*([^()[\]]+?)\s*[)\]]$/.exec(key)?.[1];
}

/** A title that ends in its unit does not get it twice. */
export function withUnit(title: string, unit?: string | null): string {
  const isSaid = !unit || title.endsWith(`(${unit})`) || title.endsWith(`[${unit}]`);
  return isSaid ? title : `${title} (${unit})`;
}
