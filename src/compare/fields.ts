/** The server's columns and rows, as the views show them. */
import type { TranslationBundle } from '@jupyterlab/translation';
import type { Level, TableColumn, TableRow } from '../data/generated';
import { display, Json, parse } from '../data/json';
import { CORE_SHAPES } from '../form/MetaForm';
import { declaredShapes, Shape, unitIn, usualShape, withUnit } from '../form/shape';
import { formatDay, formatTime } from '../ui/format';

export interface IField extends TableColumn {
  /** With its unit. */
  label: string;
  /** The stored field that it is in: `humidity` for `humidity.mean`, and otherwise its own key. */
  holder: string;
  isCore: boolean;
  /** Whether it is shown until the user says otherwise. */
  isUsual: boolean;
}

export interface ICell {
  text: string;
  isDefault: boolean;
  fault?: string;
}

const MAX_CELL_LENGTH = 1000;
const PLACES = new Map([
  ['started', -2],
  ['description', -1],
  ['conclusion', 1]
]);

export function fieldsOf(columns: readonly TableColumn[], trans: TranslationBundle): IField[] {
  const titles = new Map([
    ['started', trans.__('Started')],
    ['description', trans.__('Info')],
    ['conclusion', trans.__('Outcome')]
  ]);
  let holder = '';
  const fields = columns.map((column, index) => {
    const { key, unit, nested, kind, count } = column;
    holder = nested ? holder : key;
    const isShownByParts = kind === 'object' && !nested && !!columns[index + 1]?.nested;
    return {
      ...column,
      label: withUnit(titles.get(key) ?? key, unit),
      holder,
      isCore: titles.has(key),
      isUsual: !isShownByParts && (key !== 'conclusion' || count > 0)
    };
  });
  return fields.sort((one, other) => (PLACES.get(one.key) ?? 0) - (PLACES.get(other.key) ?? 0));
}

function textIn(row: TableRow, key: string): string | null {
  return row.fields.find(field => field.key === key)?.text ?? null;
}

/** What the file holds, which is never a default. */
export function storedIn(row: TableRow, key: string): string | null {
  return row.unset.includes(key) ? null : textIn(row, key);
}

/** A key may itself have a dot in it. */
function within(value: Json | undefined, path: string): Json | undefined {
  if (!(value instanceof Map)) {
    return undefined;
  }
  const outer = [...value.keys()].find(key => path.startsWith(`${key}.`));
  return value.get(path) ?? (outer && within(value.get(outer), path.slice(outer.length + 1)));
}

function shown(row: TableRow, { key, holder, kind, isCore }: IField): string {
  if (key === 'started' && row.started) {
    return formatDay(row.started);
  }
  const whole = parse(textIn(row, holder) ?? 'null');
  const value = key === holder ? whole : (within(whole, key.slice(holder.length + 1)) ?? null);
  if (typeof value !== 'string') {
    return Array.isArray(value) && !value.length ? '' : display(value);
  }
  if (kind === 'date' && value.length > 10 && !isNaN(Date.parse(value))) {
    return formatTime(value);
  }
  return isCore ? value.replace(/^[#\s]+/, '').split('\n', 1)[0] : value;
}

export function cellOf(row: TableRow, field: IField): ICell {
  const text = shown(row, field);
  return {
    text: text.length > MAX_CELL_LENGTH ? `${text.slice(0, MAX_CELL_LENGTH)}…` : text,
    isDefault: row.unset.includes(field.holder),
    fault: row.problems.find(problem => problem.key === field.holder)?.message
  };
}

/** How a field is edited: as it is declared, or else as most of its values are. `own` is the one that is typed over. */
export function shapeFor(
  key: string,
  levels: readonly Level[],
  rows: readonly TableRow[],
  column?: Parameters<typeof usualShape>[0],
  own: string | null = null
): Shape {
  const declared = levels.map(level => declaredShapes(level.fieldsSchema).get(key)).find(Boolean);
  const others = rows.map(row => parse(textIn(row, key) ?? 'null'));
  const shape =
    CORE_SHAPES.get(key) ?? declared ?? usualShape(column, parse(own ?? 'null'), others);
  return { unit: unitIn(key), ...shape };
}
