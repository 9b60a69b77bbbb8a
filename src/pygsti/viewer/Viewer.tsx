import type { Cell } from '@jupyterlab/cells';
import type { IDocumentManager } from '@jupyterlab/docmanager';
import type { DocumentRegistry, IDocumentWidget } from '@jupyterlab/docregistry';
import type { Widget } from '@lumino/widgets';
import React, { useEffect, useState } from 'react';
import { useLab } from '../../ui/context';
import { Hint } from '../../ui/controls';
import { IFileState, WatchedFile } from './file';
import type { IRead, Reading } from './messages';
import { ModelView } from './ModelView';
import { Edit, FailureNotice, Warnings } from './Problems';
import { ReadingBar } from './ReadingBar';
import { RowsView } from './RowsView';

/** The text editor holds a file whole, several times over, and a larger one would stall the page. */
const EDITABLE_BYTES = 20_000_000;

type EditorDocument = IDocumentWidget<Widget & { editor?: Cell['editor'] }>;

interface IViewerTab {
  readonly context: DocumentRegistry.Context;
  readonly documents: IDocumentManager;
  readonly isVisible: boolean;
  reading: Reading;
}

export default function Viewer(props: { widget: IViewerTab; reading: Reading }): JSX.Element {
  const { widget, reading } = props;
  const { context, documents } = widget;
  const { trans } = useLab();
  const [{ read, failure, progress, kind }, setState] = useState<IFileState>({});

  useEffect(() => {
    // What was read in another way must not pass for an earlier version.
    setState(state => ({ progress: 0, kind: state.kind }));
    const file = new WatchedFile({
      context,
      reading,
      trans,
      services: documents.services,
      isVisible: () => widget.isVisible,
      onChange: setState
    });
    return () => file.dispose();
  }, [widget, context, documents, reading, trans]);

  // A source's buffer has the size of the whole file, also when an error stopped the reading.
  const editOf = (source?: Uint8Array): Edit =>
    source && source.buffer.byteLength <= EDITABLE_BYTES
      ? (line, column = 1) => void openEditor(widget, { line: line - 1, column: column - 1 })
      : null;
  const invalid = failure?.type === 'invalid' ? failure : undefined;
  return (
    <>
      <ReadingBar
        reading={reading}
        kind={kind}
        progress={progress}
        onChange={chosen => (widget.reading = chosen)}
      />
      {failure && (
        <FailureNotice failure={failure} isStale={!!read} edit={editOf(invalid?.source)} />
      )}
      {read && <Contents read={read} path={context.path} edit={editOf(read.source)} />}
      {!read && !failure && <Hint>{trans.__('Reading the file…')}</Hint>}
    </>
  );
}

function Contents({ read, path, edit }: { read: IRead; path: string; edit: Edit }): JSX.Element {
  const { trans } = useLab();
  const [target, setTarget] = useState<{ line: number } | null>(null);
  const { document, source } = read;
  const comment =
    document.kind !== 'model' && document.kind !== 'dict' && document.content.comment.trim();
  return (
    <>
      {comment && (
        <details className="tl-Gst-notes" open={comment.split('\n').length <= 3}>
          <summary>{trans.__('Comment')}</summary>
          <p tabIndex={0}>{comment}</p>
        </details>
      )}
      <Warnings read={read} target={target} onTarget={setTarget} edit={edit} />
      {document.kind === 'model' ? (
        <ModelView document={document} path={path} />
      ) : (
        <RowsView document={document} source={source} path={path} target={target} />
      )}
    </>
  );
}

async function openEditor(
  { documents, context }: IViewerTab,
  position: { line: number; column: number }
): Promise<void> {
  const opened: EditorDocument | undefined = documents.openOrReveal(context.path, 'Editor');
  await opened?.revealed;
  const editor = opened?.content.editor;
  // The editor may hold an older or an edited text.
  const text = editor?.getLine(position.line);
  if (editor && text !== undefined) {
    editor.setCursorPosition({ ...position, column: Math.min(position.column, text.length) });
    editor.focus();
  }
}
