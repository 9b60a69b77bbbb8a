import { checkIcon } from '@jupyterlab/ui-components';
import React from 'react';
import { display, parse } from '../data/json';
import { useLab } from '../ui/context';
import { Button, Fault } from '../ui/controls';
import type { FieldEditor, Status } from './editor';

/** The tick that shows a field was saved. */
export function SavedMark({ status }: { status: Status }): JSX.Element {
  const { trans } = useLab();
  return (
    <span className="tl-Saved" role="status" data-status={status.kind}>
      {status.kind === 'saved' && (
        <>
          <checkIcon.react tag="span" />
          <span className="tl-Saved-text">{trans.__('Saved')}</span>
        </>
      )}
    </span>
  );
}

/** Why a field is not saved, and the ways on. `fault` is what is known to be wrong with its stored value. */
export function EditorFault(props: {
  id: string;
  editor: FieldEditor;
  fault?: string;
}): JSX.Element {
  const { trans } = useLab();
  const { editor } = props;
  const { status } = editor.state;
  const shown = (text: string | null) =>
    text === null ? trans.__('(nothing)') : display(parse(text));
  let content: React.ReactNode = props.fault;
  if (status.kind === 'conflict') {
    content = (
      <>
        <span>{trans.__('Somebody changed this while you were editing.')}</span>
        <dl className="tl-Conflict">
          <dt>
            <Button onClick={() => editor.revert()}>{trans.__('Keep theirs')}</Button>
          </dt>
          <dd>{shown(status.theirs)}</dd>
          <dt>
            <Button onClick={() => void editor.overrule()}>{trans.__('Use mine')}</Button>
          </dt>
          <dd>{shown(status.mine)}</dd>
        </dl>
      </>
    );
  } else if (status.kind === 'refused') {
    const { question } = status;
    content = (
      <>
        <span>{status.message}</span>
        {status.isWaiting && <span>{trans.__('This will be saved when it is back.')}</span>}
        {question?.answers.map(answer => (
          <Button key={answer} onClick={() => void editor.answer(question.typed, answer)}>
            {answer}
          </Button>
        ))}
        {status.canRetry && (
          <Button onClick={() => void editor.commit()}>{trans.__('Retry')}</Button>
        )}
      </>
    );
  }
  return <Fault id={props.id}>{content}</Fault>;
}
