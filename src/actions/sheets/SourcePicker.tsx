import React, { useRef, useState } from 'react';
import { useLab } from '../../ui/context';
import { Button, Hint } from '../../ui/controls';
import { useSubmit } from '../../ui/dialog';

interface ISourceProps {
  /** What each row will be. */
  type: string;
  onFile(file: File): void;
  onFailure(message: string): void;
}

/** Where a sheet comes from: a file, or cells that are pasted or typed. */
export function SourcePicker({ type, onFile, onFailure }: ISourceProps): JSX.Element {
  const { trans } = useLab();
  const [typed, setTyped] = useState('');
  const chooser = useRef<HTMLInputElement>(null);
  const takeText = (text: string) => onFile(new File([text], trans.__('Pasted cells')));

  useSubmit(async () => {
    if (typed.trim()) {
      takeText(typed);
    } else {
      onFailure(trans.__('Choose a file, or paste some cells, first.'));
    }
    return undefined;
  });
  const onPaste = (event: React.ClipboardEvent) => {
    // Excel puts a picture of the cells on the clipboard too, so text comes first.
    const text = event.clipboardData.getData('text/plain');
    const file = event.clipboardData.files[0] as File | undefined;
    if (!typed && text.trim().includes('\n')) {
      event.preventDefault();
      takeText(text);
    } else if (file && (!text || text === file.name)) {
      event.preventDefault();
      onFile(file);
    }
  };

  return (
    <div className="tl-Import-source">
      <div className="tl-Import-line">
        <Button onClick={() => chooser.current!.click()}>{trans.__('Choose a file…')}</Button>
        <span>{trans.__('or drop one here: xlsx, CSV or TSV.')}</span>
        <input
          ref={chooser}
          type="file"
          hidden
          accept=".xlsx,.xlsm,.csv,.tsv,.tab,.txt"
          onChange={({ target }) => {
            if (target.files?.length) {
              onFile(target.files[0]);
            }
            target.value = '';
          }}
        />
      </div>
      <textarea
        className="tl-Input jp-mod-code"
        aria-label={trans.__('Cells')}
        placeholder={trans.__('Or paste cells from a spreadsheet here, with their headings.')}
        autoFocus
        rows={8}
        wrap="off"
        spellCheck={false}
        value={typed}
        onChange={event => setTyped(event.target.value)}
        onPaste={onPaste}
      />
      {typed.trim() && (
        <div>
          <Button onClick={() => takeText(typed)}>{trans.__('Preview')}</Button>
        </div>
      )}
      <Hint>
        {trans.__(
          'Each row is one %1. A column headed “name” or “id” says which; without one, all are new. Other columns are fields. You see a preview before anything is written.',
          type
        )}
      </Hint>
    </div>
  );
}
