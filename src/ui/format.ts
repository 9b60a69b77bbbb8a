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
