function locale(): string | undefined {
  // JupyterLab's language pack decides the language; for English, the browser knows the order of day and month.
  const language = document.documentElement.lang;
  return language && !language.startsWith('en') ? language.replace('_', '-') : undefined;
}

export function formatDay(iso: string): string {
  return new Date(iso).toLocaleDateString(locale(), { dateStyle: 'medium' });
}

export function formatTime(iso: string): string {
  return new Date(iso).toLocaleString(locale(), { dateStyle: 'medium', timeStyle: 'short' });
}

function inUnit(amount: number, unit: string): string {
  const maximumFractionDigits = amount < 10 ? 1 : 0;
  const unitDisplay = unit === 'byte' ? 'long' : 'short';
  return amount.toLocaleString(locale(), {
    style: 'unit',
    unit,
    unitDisplay,
    maximumFractionDigits
  });
}

export function formatSize(bytes: number): string {
  const units = ['byte', 'kilobyte', 'megabyte', 'gigabyte', 'terabyte'];
  const power = units.findIndex((_, index) => bytes < 999.5 * 1000 ** index || index === 4);
  return inUnit(bytes / 1000 ** power, units[power]);
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) {
    return seconds < 1 ? inUnit(seconds * 1000, 'millisecond') : inUnit(seconds, 'second');
  }
  return seconds < 5400 ? inUnit(seconds / 60, 'minute') : inUnit(seconds / 3600, 'hour');
}

/** For an axis. Plot's own format would show 1e-9 as 0, and put commas in a year. */
export function formatNumber(number: number): string {
  const size = Math.abs(number);
  const rounded = Number(number.toPrecision(12));
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}
