import React from 'react';
import type { OutputPreview } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Hint, Notice } from '../../ui/controls';
import { Members } from '../files/Members';

function Corner({ rows: [names, ...rows] }: { rows: string[][] }): JSX.Element {
  return (
    <div className="tl-Listing-scroller" tabIndex={0}>
      <table className="tl-Listing tl-Cached-corner">
        <thead>
          <tr>{names.map((name, at) => (name ? <th key={at}>{name}</th> : <td key={at} />))}</tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={index}>
              {row.map((cell, at) => (
                <td key={at}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function Preview({ output }: { output: OutputPreview }): JSX.Element {
  const { trans } = useLab();
  const { table, array, text, members, problem } = output;
  return (
    <div className="tl-Cached-output" role="group" aria-label={output.name}>
      <strong>{output.name}</strong>{' '}
      {!(table ?? array ?? text ?? members) && <code>{output.summary}</code>}
      {table && <Corner rows={table} />}
      {array && <code>{`${array.dtype}, ${array.shape.join(' × ') || '1'}: ${array.start}`}</code>}
      {text !== null && <pre tabIndex={0}>{text}</pre>}
      {members && <Members top={members} />}
      {output.isCut && <Hint>{trans.__('Only its start is shown.')}</Hint>}
      {output.isPickle && (
        <Hint>{trans.__('A pickle can run code, so only a notebook opens it.')}</Hint>
      )}
      {problem && (
        <Notice kind="warning">
          {trans.__(
            'Its file cannot be read. Delete the result to have it computed again. %1',
            problem
          )}
        </Notice>
      )}
    </div>
  );
}

export function Previews({ name, id }: { name: string; id: string }): JSX.Element {
  const { data, error } = useResource('cached/preview', { name, id });
  return data ? (
    <>
      {data.outputs.map((output, index) => (
        <Preview key={index} output={output} />
      ))}
    </>
  ) : (
    <Awaited error={error} />
  );
}
