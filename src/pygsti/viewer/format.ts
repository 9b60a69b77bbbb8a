// The files, and the circuits beside these numbers, are written in the English way.
const COUNT = new Intl.NumberFormat('en', { maximumFractionDigits: 3 });
const NOISE = 1e-12;

export function formatCount(count: number): string {
  return count > 0 && count < 0.001 ? count.toExponential(0) : COUNT.format(count);
}

export function formatPercent(frequency: number): string {
  return `${(100 * frequency).toFixed(1)}%`;
}

/** A model's entry in a few characters. A small error never shows as 0. */
export function formatEntry(value: number): string {
  const size = Math.abs(value);
  if (size < NOISE) {
    return '0';
  }
  const isPlain = size >= 0.001 && size < 1000;
  const rounded = isPlain ? value.toFixed(size < 10 ? 3 : 1) : value.toExponential(0);
  const isWhole = isPlain && Math.abs(value - Math.round(value)) < NOISE;
  return (isWhole ? String(Math.round(value)) : rounded).replace(/^-/, '−');
}

/** A circuit may be megabytes long, which no line on screen needs. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
