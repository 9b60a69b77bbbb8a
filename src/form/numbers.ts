/** Numbers as people type them, to JSON text, without passing through a double. */

const SPECIAL: Record<string, string> = {
  nan: 'NaN',
  inf: 'Infinity',
  infinity: 'Infinity',
  '∞': 'Infinity'
};

function tidy(sign: string, digits: string): string | null {
  const match = /^(\d*)(?:(\.)(\d*))?([eE][-+]?\d+)?$/.exec(digits);
  if (!match || !(match[1] || match[3])) {
    return null;
  }
  const [, whole, point, fraction, exponent] = match;
  const text =
    sign +
    (whole.replace(/^0+/, '') || '0') +
    (point ? `.${fraction || '0'}` : '') +
    (exponent ?? '');
  return (point || exponent) && !isFinite(Number(text)) ? null : text;
}

/** Each number that the text could mean: none, one, or, as for `1,234`, two. */
export function readings(typed: string): string[] {
  const compact = typed.trim().replaceAll('−', '-');
  const sign = compact.startsWith('-') ? '-' : '';
  const body = compact.replace(/^[-+]/, '');
  if (Object.hasOwn(SPECIAL, body.toLowerCase())) {
    const special = SPECIAL[body.toLowerCase()];
    return [special === 'NaN' ? special : sign + special];
  }
  let candidates = [body.replace(',', '.')];
  if (/^[1-9]\d{0,2},\d{3}$/.test(body)) {
    candidates = [body.replace(',', ''), body.replace(',', '.')];
  } else if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(body)) {
    candidates = [body.replaceAll(',', '')];
  } else if (/^[1-9]\d{0,2}((\.\d{3})+,\d+|(\.\d{3}){2,})$/.test(body)) {
    candidates = [body.replaceAll('.', '').replace(',', '.')];
  } else if (/^[1-9]\d{0,2}([\s']\d{3})+([.,]\d+)?$/.test(body)) {
    candidates = [body.replace(/[\s']/g, '').replace(',', '.')];
  }
  return candidates.map(candidate => tidy(sign, candidate)).filter(text => text !== null);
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
