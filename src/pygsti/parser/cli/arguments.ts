import { parseArgs } from 'node:util';
import { toId } from '../circuit/tree';
import { KINDS, type Kind } from '../document';
import type { ReadOptions } from '../options';

export const USAGE = `Usage: tierlab-gst KIND FILE [options]

Print one of pyGSTi's text files as JSON. KIND is ${KINDS.join(', ')}.

Output:
  --summary            only the number of rows and the sum of all counts
  --csv                a table
  --series             with --csv, a line for each time (data, timed)
  --progress           report progress on standard error

Reading:
  --expand             expand (..)^n instead of keeping sub-circuits (circuit, list, timed)
  --line-labels A,B    the lines of circuits without @ (circuit, list)
  --num-lines N        the same as --line-labels 0,1,…,N-1
  --keep-separate      give a repeated circuit its own row (data, multi)
  --keep-zero-lines    keep lines with no counts above zero (data, multi)
  --drop-zero-counts   leave counts of zero out of the rows (data, multi)
  --with-times WHEN    auto, true for time blocks only, false for count lines only (data)
`;

const FLAG = { type: 'boolean' } as const;
const VALUE = { type: 'string' } as const;
const OPTIONS = {
  help: { ...FLAG, short: 'h' },
  summary: FLAG,
  csv: FLAG,
  series: FLAG,
  progress: FLAG,
  expand: FLAG,
  'line-labels': VALUE,
  'num-lines': VALUE,
  'keep-separate': FLAG,
  'keep-zero-lines': FLAG,
  'drop-zero-counts': FLAG,
  'with-times': VALUE
};
const WITH_TIMES = ['auto', true, false] as const;

export interface Command {
  kind: Kind;
  file: string;
  output: 'json' | 'summary' | 'csv' | 'series';
  progress: boolean;
  options: ReadOptions;
}

/** The command, or null if help was asked for. Throws if the arguments make no sense. */
export function readArguments(args: string[]): Command | null {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) {
    return null;
  }
  const kind = KINDS.find(name => name === positionals[0]);
  const withTimes = WITH_TIMES.find(choice => String(choice) === (values['with-times'] ?? 'auto'));
  const { 'num-lines': numLines, 'line-labels': labels } = values;
  check(positionals.length === 2, 'Give a KIND and one FILE.');
  check(kind !== undefined, `KIND is one of ${KINDS.join(', ')}; not '${positionals[0]}'.`);
  check(withTimes !== undefined, '--with-times takes auto, true or false.');
  check(/^\d{1,6}$/.test(numLines ?? '0'), '--num-lines takes a whole number below a million.');
  check(/^[\w*, ]*$/.test(labels ?? ''), '--line-labels takes labels such as 0,1 or Q0,Q1.');
  check(!(values.summary && values.csv), 'Give --summary or --csv, not both.');
  check(!values.series || values.csv === true, '--series goes with --csv.');
  return {
    kind,
    file: positionals[1],
    output: values.summary ? 'summary' : values.series ? 'series' : values.csv ? 'csv' : 'json',
    progress: values.progress ?? false,
    options: {
      createSubcircuits: !values.expand,
      lineLabels: labels?.split(/[, ]+/).filter(Boolean).map(toId),
      numLines: numLines === undefined ? undefined : Number(numLines),
      collisionAction: values['keep-separate'] ? 'keepseparate' : 'aggregate',
      ignoreZeroCountLines: !values['keep-zero-lines'],
      recordZeroCounts: !values['drop-zero-counts'],
      withTimes
    }
  };
}

function check(condition: boolean, message: string): asserts condition {
  if (!condition) {
    throw new Error(message);
  }
}
