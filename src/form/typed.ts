/**
 * Typed text, read as tierlab/meta/typed/reader.py reads it. Both are tested with tests/typed-text.json.
 * Numbers come out as JSON text, without passing through a double.
 */
import { parse } from '../data/json';

const SPECIAL = /^(nan|inf|infinity|∞)$/i;
const QUANTITY = /^([-+−]?[.,]?\d+(?:[.,]\d+)*\.?(?:[eE][-+]?\d+)?)\s*([^\d\s.,].*)$/;
const UNLIKE_A_QUANTITY =
  /^([-+]?0\d.*|[\d ]* \d+|.*[.,]|[-+−]?(?!(NaN|nan|Infinity|Inf|inf)$)[a-zA-Z]+)$/;
const BOOLEAN = /^(true|wahr|vrai|verdadero|verdadeiro|vero|waar|false|falsch|faux|falso|onwaar)$/i;
const YES = /^(true|wahr|vrai|verdadero|verdadeiro|vero|waar|yes|y|on|1|x|✓|ja|oui)$/i;
const NO = /^(no|n|off|0|nein|non)$/i;

const PATTERNS = ['.,', ',.'].map(
  ([point, group]) =>
    new RegExp(
      `^(?=[${point}]?\\d)([1-9]\\d{0,2}([${group} \u00a0\u202f\u2009'’])\\d{3}(?:\\2\\d{3})*|\\d*)` +
        `([${point}]\\d*)?([eE][-+]?\\d{1,4})?$`
    )
);

function plainUnit(unit: string): string {
  return unit
    .replace(/[º˚]/g, '°')
    .normalize('NFKC')
    .replace(/[\s^]/g, '')
    .replaceAll('μ', 'u')
    .replaceAll('−', '-')
    .replace(/^(?:°|deg\.?)([cf])\b/i, (_, letter: string) => letter.toUpperCase());
}

function withoutUnit(text: string, unit?: string): string {
  if (!unit || text === unit) {
    return text;
  }
  if (text.endsWith(unit)) {
    return text.slice(0, -unit.length).trimEnd();
  }
  const match = QUANTITY.exec(text);
  if (match && plainUnit(match[2]) === plainUnit(unit)) {
    return match[1];
  }
  return unit.includes('%') ? text.replace(/\s*%$/, '') : text;
}

/** Each number that the text could mean: none, one, or, as for `1,234`, two. `45%` is 0.45, unless that is the unit. */
export function readings(typed: string, unit?: string): string[] {
  const text = withoutUnit(typed.trim(), unit).replaceAll('−', '-');
  const [sign, body] = [text.startsWith('-') ? '-' : '', text.replace(/^[-+]/, '')];
  if (SPECIAL.test(body)) {
    return [/nan/i.test(body) ? 'NaN' : `${sign}Infinity`];
  }
  const found = PATTERNS.flatMap(pattern => {
    const match = pattern.exec(body.replace(/%$/, '').trimEnd());
    if (!match) {
      return [];
    }
    const [, whole, , fraction, exponent = ''] = match;
    let digits = sign + (whole.replace(/\D/g, '').replace(/^0+/, '') || '0');
    digits += fraction ? `.${fraction.slice(1) || '0'}` : '';
    if (body.endsWith('%')) {
      digits = String(Number(`${digits}e${Number(exponent.slice(1)) - 2}`));
      return isFinite(Number(digits)) ? [digits] : [];
    }
    return (fraction || exponent) && !isFinite(Number(digits + exponent))
      ? []
      : [digits + exponent];
  });
  // With no comma in it, a point is a decimal point.
  return text.includes(',') ? found : found.slice(0, 1);
}

/** Undefined if it is neither yes nor no. */
export function asBoolean(typed: string): boolean | undefined {
  const text = typed.trim();
  return YES.test(text) ? true : BOOLEAN.test(text) || NO.test(text) ? false : undefined;
}

/** What the value of a new field most likely is. `007` is a label, and not seven. */
export function guessKind(typed: string): 'text' | 'number' | 'boolean' | 'json' {
  const text = typed.trim();
  if (readings(text).length && !UNLIKE_A_QUANTITY.test(text)) {
    return 'number';
  }
  if (BOOLEAN.test(text)) {
    return 'boolean';
  }
  try {
    return /^[[{]/.test(text) && parse(text) ? 'json' : 'text';
  } catch {
    return 'text';
  }
}

/** `2.0` and `1e3` as integers. Null if the number is not whole. */
export function asInteger(text: string): string | null {
  const match = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([-+]?\d+))?$/.exec(text);
  if (!match) {
    return null;
  }
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const point = Math.max(0, whole.length + Number(exponent));
  const digits = (whole + fraction).padEnd(Math.min(point, 400), '0');
  return /[1-9]/.test(digits.slice(point))
    ? null
    : String(BigInt(sign + (digits.slice(0, point) || '0')));
}
