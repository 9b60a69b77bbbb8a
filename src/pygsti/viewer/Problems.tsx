/** Errors and warnings, each with the lines of the file that it is about. */
import React, { useMemo } from 'react';
import { useLab } from '../../ui/context';
import { Button, Hint, Notice } from '../../ui/controls';
import { lineText } from '../parser/bytes';
import { formatCount } from './format';
import type { Failure, IRead } from './messages';

/** How much of a long line is shown, and how much of that comes before the fault. */
const SHOWN = 160;
const BEFORE = 60;

/** Opens the text editor at a place. Null if the file is too large for it. */
export type Edit = ((line: number, column?: number) => void) | null;

interface IPlace {
  source: Uint8Array;
  line: number;
  column?: number;
}

function Excerpt({ source, line, column, edit }: IPlace & { edit: Edit }): JSX.Element {
  const { trans } = useLab();
  const lines = useMemo(
    () =>
      [line - 1, line, line + 1]
        .map(number => ({ number, text: number > 0 ? lineText(source, number) : '' }))
        .filter(({ number, text }) => text || number === line),
    [source, line]
  );
  const at = (column ?? 1) - 1;
  const start = Math.max(0, at - BEFORE);
  const end = start + SHOWN;
  return (
    <div className="tl-GstExcerpt">
      <pre>
        {lines.map(({ number, text }) => (
          <div key={number} aria-current={number === line ? 'location' : undefined}>
            <span>{number}</span> {start > 0 && '…'}
            {number === line && column ? (
              <>
                {text.slice(start, at)}
                <mark>{text[at] ?? ' '}</mark>
                {text.slice(at + 1, end)}
              </>
            ) : (
              text.slice(start, end)
            )}
            {text.length > end && '…'}
          </div>
        ))}
      </pre>
      {edit && <Button onClick={() => edit(line, column)}>{trans.__('Edit Line %1', line)}</Button>}
    </div>
  );
}

export function FailureNotice(props: {
  failure: Failure;
  /** Whether an earlier version of the file is still shown. */
  isStale: boolean;
  edit: Edit;
}): JSX.Element {
  const { failure, isStale, edit } = props;
  const { trans } = useLab();
  const stale = isStale && ` ${trans.__('Below is the last version that could be read.')}`;
  switch (failure.type) {
    case 'unrecognized':
      return (
        <Notice>
          {trans.__(
            'This does not look like a file of pyGSTi’s. If it is one, choose its kind under “Read as”.'
          )}
          {stale}
        </Notice>
      );
    case 'unreadable':
      return (
        <Notice kind="error">
          {trans.__(
            'The file could not be fetched: %1. It is tried again while this tab is open.',
            failure.reason
          )}
          {stale}
        </Notice>
      );
    case 'invalid':
      return (
        <Notice kind="error">
          <b>{trans.__('Line %1, column %2: %3.', failure.line, failure.column, failure.reason)}</b>
          <Excerpt {...failure} edit={edit} />
          <span>
            {trans.__(
              'Mend the file and it is read again, or choose another kind under “Read as”.'
            )}
            {stale}
          </span>
        </Notice>
      );
  }
}

export function Warnings(props: {
  read: IRead;
  target: { line: number } | null;
  onTarget(target: { line: number }): void;
  edit: Edit;
}): JSX.Element | null {
  const { read, target, onTarget, edit } = props;
  const { warnings, warningCount } = read.document;
  const { trans } = useLab();
  return warningCount === 0 ? null : (
    <details className="tl-Gst-notes jp-mod-warning" open={warningCount <= 3}>
      <summary>
        {trans._n('%2 warning', '%2 warnings', warningCount, formatCount(warningCount))}
      </summary>
      <ul>
        {warnings.map(({ line, message }, index) => (
          <li key={index}>
            <button type="button" className="tl-Link" onClick={() => onTarget({ line })}>
              {trans.__('Line %1', line)}
            </button>
            : {message}
          </li>
        ))}
      </ul>
      {warningCount > warnings.length && (
        <Hint>{trans.__('The first %1 are listed.', formatCount(warnings.length))}</Hint>
      )}
      {target && warnings.some(({ line }) => line === target.line) && (
        <Excerpt source={read.source} line={target.line} edit={edit} />
      )}
    </details>
  );
}
