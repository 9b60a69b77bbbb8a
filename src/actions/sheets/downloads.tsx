/** Exports and reports, which the server makes and the browser saves. */
import { Notification } from '@jupyterlab/apputils';
import type { ReadonlyPartialJSONObject } from '@lumino/coreutils';
import React, { useState } from 'react';
import type { SheetExport } from '../../data/generated';
import type { ITierLab } from '../../tokens';
import { saveFile } from '../../ui/blobs';
import { useLab } from '../../ui/context';
import { Hint, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import type { Target } from '../../ui/references';

type Format = SheetExport['format'];

function ExportForm({
  scope,
  stem
}: {
  scope: Omit<SheetExport, 'format'>;
  stem: string;
}): JSX.Element {
  const { store, trans } = useLab();
  const [format, setFormat] = useState<Format>('xlsx');
  const [isBusy, setBusy] = useState(false);
  const failure = useSubmit(async () => {
    setBusy(true);
    const file = await store
      .post('sheet/export', { ...scope, format })
      .finally(() => setBusy(false));
    saveFile(file, `${stem}.${format}`);
    return true;
  });
  const formats: [Format, string, string][] = [
    ['xlsx', trans.__('Excel workbook (xlsx)'), trans.__('Numbers and dates keep their types.')],
    ['csv', trans.__('CSV'), trans.__('Plain text, which any program reads.')]
  ];
  return (
    <>
      <div role="radiogroup" aria-label={trans.__('Format')} className="tl-Formats">
        {formats.map(([value, label, hint]) => (
          <label key={value}>
            <input
              type="radio"
              name="tl-export-format"
              autoFocus={value === format}
              checked={value === format}
              onChange={() => setFormat(value)}
            />
            {label} <span className="tl-Hint">{hint}</span>
          </label>
        ))}
      </div>
      <Hint>
        {trans.__('You can edit the file and import it again. Private fields are left out.')}
      </Hint>
      {isBusy && <Notice>{trans.__('Writing the file…')}</Notice>}
      {!isBusy && failure && <Notice kind="error">{failure}</Notice>}
    </>
  );
}

export async function askForFormat(
  lab: ITierLab,
  target: Target,
  args: ReadonlyPartialJSONObject
): Promise<void> {
  const { level, query, sort, descending, columns } = args as Partial<SheetExport>;
  const { name, ref } = await lab.store.get('tier', { name: target.ref });
  await showTaskDialog(lab, {
    title: lab.trans.__('Export from %1', name),
    acceptLabel: lab.trans.__('Export'),
    body: <ExportForm stem={name} scope={{ name: ref, level, query, sort, descending, columns }} />
  });
}

export async function saveReport({ store, trans }: ITierLab, target: Target): Promise<void> {
  const { name, ref } = await store.get('tier', { name: target.ref });
  const id = Notification.emit(trans.__('Writing the report on %1…', name), 'in-progress', {
    autoClose: false
  });
  try {
    saveFile(await store.post('report', { name: ref }), `${name}.html`);
  } finally {
    Notification.dismiss(id);
  }
}
