import { diffArrays } from 'diff';

export interface IPiece {
  kind: 'kept' | 'removed' | 'added';
  text: string;
}

/** Past this many words removed and added, all between the first and the last difference counts as replaced. */
const MOST_EDITS = 2000;
// A number stays whole, and a script that has no spaces goes by character.
const WORD =
  /\d+(?:[.,]\d+)*|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+|\s+|[^]/gu;

/** How many words both start with. */
function alike(one: string[], other: string[]): number {
  return [...one, null].findIndex((word, index) => word !== other[index]);
}

/** What was removed comes before what was added, and a phrase that was replaced is not broken up at its spaces. */
export function wordDiff(oldText: string, newText: string): IPiece[] {
  const [before, after]: string[][] = [oldText.match(WORD) ?? [], newText.match(WORD) ?? []];
  const atEnd = alike([...before].reverse(), [...after].reverse());
  const [ending] = [before, after].map(words => words.splice(words.length - atEnd).join(''));
  const atStart = alike(before, after);
  const [start] = [before, after].map(words => words.splice(0, atStart).join(''));
  const changes = diffArrays(before, after, { maxEditLength: MOST_EDITS }) ?? [
    { value: before, removed: true, added: false },
    { value: after, removed: false, added: true }
  ];
  const runs = [{ kept: start, removed: '', added: '' }];
  for (const { value, removed, added } of changes) {
    const [run, text] = [runs.at(-1)!, value.join('')];
    if (removed || added || text === ' ') {
      run.removed += added ? '' : text;
      run.added += removed ? '' : text;
    } else {
      runs.push({ kept: text, removed: '', added: '' });
    }
  }
  const kinds = ['kept', 'removed', 'added'] as const;
  return [...runs, { kept: ending, removed: '', added: '' }]
    .flatMap(run => kinds.map(kind => ({ kind, text: run[kind] })))
    .filter(piece => piece.text);
}
