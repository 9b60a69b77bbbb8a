import { showErrorMessage } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import React, { useState } from 'react';
import { messageOf } from '../../data/client';
import { saveFile } from '../../ui/blobs';
import { useLab } from '../../ui/context';
import { Button } from '../../ui/controls';
import { csvLines, GstDocument } from '../parser';

const PART_CHARACTERS = 500_000;

/** Built in parts, between which the page can answer the user. */
async function blobOf(lines: Iterable<string>): Promise<Blob> {
  const parts: Blob[] = [];
  let part = '';
  for (const line of lines) {
    part += line;
    if (part.length > PART_CHARACTERS) {
      parts.push(new Blob([part]));
      part = '';
      await new Promise(resolve => setTimeout(resolve));
    }
  }
  return new Blob([...parts, part], { type: 'text/csv' });
}

export function ExportButton(props: {
  path: string;
  document(): GstDocument;
  rows?: Uint32Array | null;
  series?: boolean;
}): JSX.Element {
  const { path, rows, series } = props;
  const { trans } = useLab();
  const [isBusy, setBusy] = useState(false);
  const label = series ? trans.__('Export Times') : trans.__('Export CSV');
  const run = async () => {
    setBusy(true);
    try {
      const blob = await blobOf(csvLines(props.document(), { rows: rows ?? undefined, series }));
      const stem = PathExt.basename(path, PathExt.extname(path));
      saveFile(blob, `${stem}${series ? '-times' : ''}.csv`);
    } catch (error) {
      void showErrorMessage(label, messageOf(error));
    }
    setBusy(false);
  };
  return (
    <Button
      aria-disabled={isBusy}
      title={series ? trans.__('A CSV file with a line for each time') : undefined}
      onClick={() => isBusy || void run()}
    >
      {isBusy ? trans.__('Exporting…') : label}
    </Button>
  );
}
