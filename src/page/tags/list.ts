import type { Level, StoredValue } from '../../data/generated';
import { parse } from '../../data/json';
import { declaredShapes } from '../../form/shape';

export const TAGS_KEY = 'tags';

/** The tags in stored JSON text. Null if it holds something other than a list of texts. */
export function readTags(text: string | null): string[] | null {
  const value = (text === null ? null : parse(text)) ?? [];
  return Array.isArray(value) && value.every(item => typeof item === 'string')
    ? [...new Set(value)]
    : null;
}

export function storedTags(fields: readonly StoredValue[]): string | null {
  return fields.find(field => field.key === TAGS_KEY)?.text ?? null;
}

/** A project may use the key for something else, and then it is a field like any other. */
export function showsAsChips(level: Level, fields: readonly StoredValue[]): boolean {
  const declared = declaredShapes(level.fieldsSchema).get(TAGS_KEY);
  return (
    !level.privateKeys.includes(TAGS_KEY) &&
    (!declared || declared.kind === 'list') &&
    (declared?.kind !== 'list' || ['text', 'choice'].includes(declared.item.kind)) &&
    readTags(storedTags(fields)) !== null
  );
}

/** With those that were typed, between commas. One that is there already, in any case, is not added again. */
export function withTyped(tags: readonly string[], typed: string): string[] {
  const all = [...tags];
  for (const tag of typed.split(',').map(part => part.trim())) {
    if (tag && !all.some(one => one.toLowerCase() === tag.toLowerCase())) {
      all.push(tag);
    }
  }
  return all;
}

export function tagQuery(tag: string): string {
  const isWord = /^[\p{L}\p{N}_-]+$/u.test(tag) && !/^(and|or|not)$/i.test(tag);
  return isWord ? `tag:${tag}` : `tag:"${tag.replace(/["“”\\]/g, '\\$&')}"`;
}
