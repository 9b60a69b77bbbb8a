export interface IPiece {
  kind: 'kept' | 'removed' | 'added';
  text: string;
}

/** Past this many pairs of words, all between the first and the last difference counts as replaced. */
const MOST_COMPARISONS = 4_000_000;
// A number stays whole, and a script that has no spaces goes by character.
const WORD =
  /\d+(?:[.,]\d+)*|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+|\s+|[^]/gu;

/** Gives the length of the longest common subsequence from any two places on. */
function commonLengths(before: string[], after: string[]): (i: number, j: number) => number {
  const width = after.length + 1;
  if (before.length * after.length > MOST_COMPARISONS) {
    return () => 0;
  }
  const lengths = new Uint16Array((before.length + 1) * width);
  for (let i = before.length - 1; i >= 0; i--) {
    for (let j = after.length - 1, at = i * width + j; j >= 0; j--, at--) {
      lengths[at] =
        before[i] === after[j]
          ? lengths[at + width + 1] + 1
          : Math.max(lengths[at + width], lengths[at + 1]);
    }
  }
  return (i, j) => lengths[i * width + j];
}

/** What was removed comes before what was added, and a phrase that was replaced is not broken up at its spaces. */
export function wordDiff(oldText: string, newText: string): IPiece[] {
  const [before, after]: string[][] = [oldText.match(WORD) ?? [], newText.match(WORD) ?? []];
  let ending = '';
  while (before.length && before.at(-1) === after.at(-1)) {
    after.pop();
    ending = before.pop()! + ending;
  }
  const start = before.findIndex((word, index) => word !== after[index]);
  after.splice(0, start < 0 ? before.length : start);
  const runs = [
    { kept: before.splice(0, start < 0 ? before.length : start).join(''), removed: '', added: '' }
  ];

  const common = commonLengths(before, after);
  for (let i = 0, j = 0; i < before.length || j < after.length;) {
    const run = runs.at(-1)!;
    if (before[i] === after[j]) {
      if (run.removed || run.added) {
        runs.push({ kept: '', removed: '', added: '' });
      }
      runs.at(-1)!.kept += before[i++];
      j++;
    } else if (j === after.length || (i < before.length && common(i + 1, j) >= common(i, j + 1))) {
      run.removed += before[i++];
    } else {
      run.added += after[j++];
    }
  }

  const joined = runs.slice(0, 1);
  for (const run of runs.slice(1)) {
    const last = joined.at(-1)!;
    if (run.kept === ' ' && (run.removed || run.added)) {
      last.removed += run.kept + run.removed;
      last.added += run.kept + run.added;
    } else {
      joined.push(run);
    }
  }
  if (joined.at(-1)!.removed || joined.at(-1)!.added) {
    joined.push({ kept: '', removed: '', added: '' });
  }
  joined.at(-1)!.kept += ending;
  const kinds = ['kept', 'removed', 'added'] as const;
  return joined
    .flatMap(run => kinds.map(kind => ({ kind, text: run[kind] })))
    .filter(piece => piece.text);
}
