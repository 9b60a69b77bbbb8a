/** The server counts places in code points, and an input in UTF-16 units. */

export function pointsBefore(text: string, cursor: number): number {
  return Array.from(text.slice(0, cursor)).length;
}

/** What is before, within and after a range of code points. */
export function splitAt(text: string, start: number, end: number): [string, string, string] {
  const points = Array.from(text);
  const part = (from: number, to?: number) => points.slice(from, to).join('');
  return [part(0, start), part(start, end), part(end)];
}

export function applyCompletion(
  text: string,
  start: number,
  end: number,
  insert: string
): { text: string; cursor: number } {
  const [before, , after] = splitAt(text, start, end);
  const rest = insert.endsWith(' ') ? after.replace(/^ /, '') : after;
  return { text: before + insert + rest, cursor: before.length + insert.length };
}
