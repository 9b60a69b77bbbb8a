/** The `project.env('name')` lines of an open notebook. tierlab/core/envlines.py does the same on disk. */

const ENV_CALL = /(\.env\(\s*(?:name\s*=\s*)?)(['"])((?:\\.|(?!\2)[^\\\n])*)\2/g;

export interface IEnvCall {
  name: string;
  /** Where the text between the quotes lies. */
  start: number;
  end: number;
  quote: string;
}

export function envCalls(source: string): IEnvCall[] {
  return [...source.matchAll(ENV_CALL)].map(({ 1: call, 2: quote, 3: literal, index }) => {
    const start = index + call.length + 1;
    return { name: literal.replace(/\\(.)/g, '$1'), start, end: start + literal.length, quote };
  });
}

export interface ISource {
  getSource(): string;
  updateSource(start: number, end: number, text: string): void;
}

/** Only the names are touched, so that the cursor stays where it is. */
export function renameEnvCalls(cell: ISource, renamed: ReadonlyMap<string, string>): void {
  for (const { name, start, end, quote } of envCalls(cell.getSource()).reverse()) {
    const newName = renamed.get(name) ?? name;
    if (newName !== name) {
      cell.updateSource(
        start,
        end,
        newName.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)
      );
    }
  }
}
