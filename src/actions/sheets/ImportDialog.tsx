import React, { useEffect, useState } from 'react';
import { messageOf } from '../../data/client';
import type { ITierLab } from '../../tokens';
import { base64Of } from '../../ui/blobs';
import { useLab, useResource } from '../../ui/context';
import { Button, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import type { Target } from '../../ui/references';
import { openProject } from '../../ui/tierCommand';
import { useSignal } from '../../ui/useSignal';
import { Guesses, Obstacles } from './Guesses';
import { announce } from './outcome';
import { PreviewTable } from './PreviewTable';
import { RowFilter } from './RowFilter';
import { ImportSession } from './session';
import { SourcePicker } from './SourcePicker';

/** It must match tierlab/sheets/grid.py. */
const MAX_MEGABYTES = 32;

function Progress({ upload, isImporting }: { upload?: string; isImporting: boolean }): JSX.Element {
  const { trans } = useLab();
  const { data } = useResource('sheet/progress', upload ? { upload } : null);
  const labels: Record<string, string> = {
    Checking: trans.__('Checking the rows…'),
    Preparing: trans.__('Preparing the tiers…'),
    Writing: trans.__('Writing the files…')
  };
  return (
    <label className="tl-Import-progress" role="status">
      {labels[data?.stage ?? ''] ?? (isImporting ? trans.__('Importing…') : trans.__('Reading…'))}
      <progress max={100} value={data?.stage ? data.percent : undefined} />
    </label>
  );
}

/** On a button, an Enter after the paste would throw the cells away. */
function takeFocus(node: HTMLElement | null): void {
  node?.focus();
}

function Preview(props: { session: ImportSession; parent: Target; onBack(): void }): JSX.Element {
  const lab = useLab();
  const { trans } = lab;
  const { session, parent } = props;
  const state = useSignal(session.changed, () => session.state);
  const { preview, activity, failure } = state;
  const [wasRefused, setWasRefused] = useState(false);
  useEffect(() => () => session.dispose(), [session]);
  useSubmit(async () => {
    const imported = await session.carryOut();
    setWasRefused(!imported);
    if (imported) {
      announce(lab, parent, session.file.filename, imported); // From here, since the dialog may have been closed meanwhile.
    }
    return imported;
  });
  const isImporting = activity === 'importing';
  return (
    <fieldset className="tl-Import-preview" disabled={isImporting} data-own-enter>
      <div className="tl-Import-line">
        <strong tabIndex={-1} ref={takeFocus}>
          {session.file.filename}
        </strong>
        <Button onClick={props.onBack}>{trans.__('Use other cells')}</Button>
        {activity && <Progress upload={state.upload} isImporting={isImporting} />}
      </div>
      {failure && (
        <Notice kind="error">
          {failure}
          <Button onClick={() => session.refresh()}>{trans.__('Check again')}</Button>
        </Notice>
      )}
      {preview && (
        <>
          <Guesses session={session} preview={preview} />
          <Obstacles session={session} preview={preview} wasRefused={wasRefused} />
          {preview.columns.length > 0 && (
            <>
              <RowFilter session={session} preview={preview} />
              <PreviewTable session={session} preview={preview} />
            </>
          )}
        </>
      )}
    </fieldset>
  );
}

function ImportForm({ parent, type }: { parent: Target; type: string }): JSX.Element {
  const { store, trans } = useLab();
  const [session, setSession] = useState<ImportSession | null>(null);
  const [failure, setFailure] = useState('');

  const take = async (file: File) => {
    try {
      if (file.size > MAX_MEGABYTES << 20) {
        throw new Error(
          trans.__(
            'The sheet is over the limit of %1 MB. Split it, and import the parts one by one.',
            MAX_MEGABYTES
          )
        );
      }
      const content = await base64Of(file);
      setSession(new ImportSession(store, parent.ref, { filename: file.name, content }));
      setFailure('');
    } catch (error) {
      setFailure(messageOf(error));
    }
  };
  const onDrag = (event: React.DragEvent) => {
    if (event.dataTransfer.types.includes('Files')) {
      event.preventDefault();
      event.stopPropagation();
      const file = event.type === 'drop' && event.dataTransfer.files[0];
      if (file && session?.state.activity !== 'importing') {
        void take(file);
      }
    }
  };

  return (
    <div className="tl-Import" onDragEnter={onDrag} onDragOver={onDrag} onDrop={onDrag}>
      {failure && <Notice kind="error">{failure}</Notice>}
      {session ? (
        <Preview session={session} parent={parent} onBack={() => setSession(null)} />
      ) : (
        <SourcePicker type={type} onFile={file => void take(file)} onFailure={setFailure} />
      )}
    </div>
  );
}

export async function askForSheet(lab: ITierLab, parent: Target): Promise<void> {
  const { store, trans } = lab;
  const [tier, project] = await Promise.all([
    store.get('tier', { name: parent.ref }),
    openProject(lab)
  ]);
  const level = project.levels[tier.level + 1];
  if (!level) {
    throw new Error(trans.__('%1 is of the last level, and has no children.', tier.name));
  }
  await showTaskDialog(lab, {
    title: trans.__('Import into %1', tier.name),
    acceptLabel: trans.__('Import'),
    className: 'tl-ImportDialog',
    body: <ImportForm parent={tier} type={level.type} />
  });
}
