/**
 * A *draft* is a value as the widgets hold it. Every leaf but a tick box is the text that was typed, so nothing is
 * reformatted under the cursor, and a leaf that was not touched goes back exactly as it came.
 */
import type { TranslationBundle } from '@jupyterlab/translation';
import validator from '@rjsf/validator-ajv8';
import { display, Json, JsonNumber, JsonSyntaxError, parse, stringify } from '../data/json';
import type { Shape } from './shape';
import { asBoolean, asInteger, readings } from './typed';

export type Draft = undefined | null | boolean | string | Draft[] | { [key: string]: Draft };

/** What a date input holds while only part of a date is typed. */
export const INCOMPLETE = 'incomplete';

export class DraftError extends Error {
  constructor(
    message: string,
    /** If it is ambiguous: what was typed, and what it may mean. */
    readonly question?: { typed: string; answers: string[] }
  ) {
    super(message);
  }
}

export function toDraft(shape: Shape, value: Json | undefined): Draft {
  if (value === undefined || value === null) {
    return value;
  }
  switch (shape.kind) {
    case 'boolean':
      return value as boolean;
    case 'choice':
      return stringify(value);
    case 'json': {
      const line = stringify(value);
      const isFlatList = Array.isArray(value) && value.every(item => !(item instanceof Map));
      return line.length < 60 || isFlatList ? line : stringify(value, '  ');
    }
    case 'list':
      return (value as Json[]).map(item => toDraft(shape.item, item));
    case 'tuple':
      return (value as Json[]).map((item, index) => toDraft(shape.items[index], item));
    case 'object':
      return Object.fromEntries(
        [...(value as Map<string, Json>)].map(([key, item]) => [
          key,
          toDraft(shape.properties.get(key)!, item)
        ])
      );
    default:
      return display(value);
  }
}

function toNumber(
  shape: Shape & { kind: 'number' },
  typed: string,
  trans: TranslationBundle
): JsonNumber {
  const all = readings(typed, shape.unit);
  // In a field of whole numbers, 1,234 can only be the one.
  const whole = shape.integer ? all.filter(asInteger) : [];
  const answers = whole.length ? whole : all;
  if (answers.length !== 1) {
    throw answers.length
      ? new DraftError(trans.__('Which is "%1"?', typed), { typed, answers })
      : new DraftError(
          shape.unit
            ? trans.__('"%1" is not a number in %2. Write it like 2.5 or 1e-9.', typed, shape.unit)
            : trans.__('"%1" is not a number. Write it like 2.5 or 1e-9, with no unit.', typed)
        );
  }
  const text = shape.integer ? asInteger(answers[0]) : answers[0];
  if (text === null) {
    throw new DraftError(trans.__('It must be a whole number.'));
  }
  // A double cannot judge a longer number, and the server has the last word anyway.
  const isLimited = Object.keys(shape.limits ?? {}).length > 0;
  if (isLimited && text.length < 16 && isFinite(Number(text))) {
    const { errors } = validator.rawValidation({ type: 'number', ...shape.limits }, Number(text));
    if (errors?.length) {
      const { keyword, params } = errors[0];
      const messages: Record<string, string> = {
        minimum: trans.__('It must be at least %1.', params.limit),
        maximum: trans.__('It must be at most %1.', params.limit),
        exclusiveMinimum: trans.__('It must be more than %1.', params.limit),
        exclusiveMaximum: trans.__('It must be less than %1.', params.limit)
      };
      throw new DraftError(messages[keyword]);
    }
  }
  return new JsonNumber(text);
}

/** Undefined if the draft is empty. Throws a `DraftError` if it is no value of this shape. */
export function fromDraft(shape: Shape, draft: Draft, trans: TranslationBundle): Json | undefined {
  if (draft === undefined || draft === null || typeof draft === 'boolean') {
    return draft;
  }
  if (typeof draft === 'string' && (shape.kind === 'text' ? draft : draft.trim()) === '') {
    return undefined;
  }
  switch (shape.kind) {
    case 'number':
      return shape.takesText &&
        !readings(draft as string).length &&
        !/^\s*[-+−.,]?\d/.test(draft as string)
        ? (draft as string)
        : toNumber(shape, draft as string, trans);
    case 'boolean':
      if (asBoolean(draft as string) === undefined) {
        throw new DraftError(trans.__('Write true or false.'));
      }
      return asBoolean(draft as string);
    case 'date':
    case 'datetime':
      if (draft === INCOMPLETE) {
        throw new DraftError(trans.__('The date is not complete.'));
      }
      // A date input takes 25 for the year 0025.
      if ((draft as string).startsWith('0')) {
        throw new DraftError(trans.__('Write the year with all four digits.'));
      }
      return draft as string;
    case 'choice':
    case 'json':
      try {
        return parse(draft as string);
      } catch (error) {
        const { line, column } = error as JsonSyntaxError;
        throw new DraftError(
          trans.__(
            'This is not JSON, from line %1, column %2. Text needs "double quotes".',
            line,
            column
          )
        );
      }
    case 'list': {
      const items = (draft as Draft[]).map(item =>
        fromDraft({ unit: shape.unit, ...shape.item }, item, trans)
      );
      const filled = items.filter(item => item !== undefined);
      return filled.length ? filled : undefined;
    }
    case 'tuple': {
      const items = shape.items.map((one, index) =>
        fromDraft(one, (draft as Draft[])[index], trans)
      );
      if (items.every(item => item === undefined)) {
        return undefined;
      }
      if (items.some((item, index) => item === undefined && !shape.items[index].nullable)) {
        throw new DraftError(trans.__('Fill in all %1 values, or none.', items.length));
      }
      return items.map(item => item ?? null);
    }
    case 'object':
      return toObject(shape, draft as Record<string, Draft>, trans);
    default:
      return draft as string;
  }
}

function toObject(
  shape: Shape & { kind: 'object' },
  draft: Record<string, Draft>,
  trans: TranslationBundle
): Json | undefined {
  const object = new Map<string, Json>();
  for (const [key, item] of Object.entries(draft)) {
    const inner = shape.properties.get(key)!;

    const value = fromDraft(inner, item, trans) ?? (item === null ? null : undefined);
    if (value !== undefined) {
      object.set(key, value);
    } else if (inner.kind === 'list' && Array.isArray(item)) {
      object.set(key, []);
    }
  }
  if (!object.size) {
    return undefined;
  }
  for (const key of shape.required.filter(key => !object.has(key))) {
    const inner = shape.properties.get(key)!;
    if (!inner.nullable && inner.kind !== 'list') {
      throw new DraftError(trans.__('Fill in %1 too.', key));
    }
    object.set(key, inner.nullable ? null : []);
  }
  return object;
}

/** The draft with the answer to a `DraftError`'s question in place of what was typed. */
export function answered(draft: Draft, typed: string, answer: string): Draft {
  if (Array.isArray(draft)) {
    return draft.map(item => answered(item, typed, answer));
  }
  if (draft && typeof draft === 'object') {
    return Object.fromEntries(
      Object.entries(draft).map(([key, item]) => [key, answered(item, typed, answer)])
    );
  }
  return draft === typed ? answer : draft;
}
