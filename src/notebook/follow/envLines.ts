/** The `project.env('name')` lines of an open notebook. tierlab/tree/envlines.py does the same on disk. */

const ENV_CALL =
  /(\.env\(\s*(?:name\s*=\s*)?)([uU]|[rR][fF]?|[fF][rR]?|)('{3}|"{3}|['"])((?:\\.|(?!\3)[^\\\n])*)\3/g;

export interface IEnvCall {
  name: string;
  /** Where the string lies, from its prefix up to its closing quote. */
  start: number;
  end: number;
  prefix: string;
  quote: string;
}

export function envCalls(source: string): IEnvCall[] {
  const calls = [...source.matchAll(ENV_CALL)];
  return calls.flatMap(({ 0: whole, 1: call, 2: prefix, 3: quote, 4: literal, index }) => {
    let name = literal;
    if (/f/i.test(prefix)) {
      if (/[{}]/.test(name.replace(/\{\{|\}\}/g, ''))) {
        return []; // A placeholder: the name is known only when it runs.
      }
      name = name.replace(/([{}])\1/g, '$1');
    }
    name = /r/i.test(prefix) ? name : name.replace(/\\(.)/g, '$1');
    const end = index + whole.length - quote.length;
    return [{ name, start: index + call.length, end, prefix, quote }];
  });
}

interface ISource {
  getSource(): string;
  updateSource(start: number, end: number, text: string): void;
}

/** Only the names are touched, so that the cursor stays where it is. */
export function renameEnvCalls(cell: ISource, renamed: ReadonlyMap<string, string>): void {
  for (const { name, start, end, prefix, quote } of envCalls(cell.getSource()).reverse()) {
    const newName = renamed.get(name) ?? name;
    if (newName !== name) {
      const escaped = newName.replaceAll('\\', '\\\\').replaceAll(quote[0], `\\${quote[0]}`);
      const opening = escaped === newName ? prefix : prefix.replace(/r/i, ''); // A raw string has no escapes.
      const literal = /f/i.test(prefix) ? escaped.replace(/[{}]/g, '$&$&') : escaped;
      cell.updateSource(start, end, opening + quote + literal);
    }
  }
}
