import { diffArrays } from 'diff';

export interface IPiece {
  kind: 'kept' | 'removed' | 'added';
  text: string;
}

/** Past this many words removed and added, the whole text counts as replaced. */
const MOST_EDITS = 1000;
// A number stays whole, and a script that has no spaces goes by character.
const WORD =
  /\d+(?:[.,]\d+)*|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+|\s+|[^]/gu;

/** What was removed comes before what was added, and a phrase that was replaced is not broken up at its spaces. */
export function wordDiff(oldText: string, newText: string): IPiece[] {
  // Compared from the end, a new word takes the space before it.
  const [before, after] = [oldText, newText].map(text => text.match(WORD)?.reverse() ?? []);
  const changes = diffArrays(before, after, { maxEditLength: MOST_EDITS })?.reverse();
  const runs = [{ kept: '', removed: changes ? '' : oldText, added: changes ? '' : newText }];
  changes?.forEach(({ value, removed, added }, index) => {
    const [run, text] = [runs.at(-1)!, value.reverse().join('')];
    const isWithinPhrase = text === ' ' && index > 0 && index < changes.length - 1;
    if (removed || added || isWithinPhrase) {
      run.removed += added ? '' : text;
      run.added += removed ? '' : text;
    } else {
      runs.push({ kept: text, removed: '', added: '' });
    }
  });
  const kinds = ['kept', 'removed', 'added'] as const;
  return runs
    .flatMap(run => kinds.map(kind => ({ kind, text: run[kind] })))
    .filter(piece => piece.text);
}
