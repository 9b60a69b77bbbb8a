import { Signal } from '@lumino/signaling';
import React from 'react';
import { useLab } from '../../ui/context';
import { Button } from '../../ui/controls';
import { formatSize } from '../../ui/format';
import { useSignal } from '../../ui/useSignal';

export interface IProgress {
  /** The tier that the files go to. */
  name: string;
  sent: number;
  total: number;
}

// Uploads outlast the page that they were started from, and show on every tier's.
let running: readonly (readonly [AbortController, IProgress])[] = [];
const changed = new Signal<unknown, void>({});

/** Show how far the upload that `cancelling` stops has come, or with null that it is over. */
export function showProgress(cancelling: AbortController, progress: IProgress | null): void {
  const all = new Map(running);
  if (progress) {
    all.set(cancelling, progress);
  } else {
    all.delete(cancelling);
  }
  running = [...all];
  changed.emit();
}

export function Progress(): JSX.Element {
  const { trans } = useLab();
  const uploads = useSignal(changed, () => running);
  return (
    <div className="tl-Uploads">
      {uploads.map(([cancelling, { name, sent, total }], index) => (
        <div key={index} className="tl-Notice">
          <label>
            {trans.__('Uploading to %1: %2 of %3', name, formatSize(sent), formatSize(total))}
            <progress value={sent} max={total || 1} />
          </label>
          <Button onClick={() => cancelling.abort()}>{trans.__('Cancel')}</Button>
        </div>
      ))}
    </div>
  );
}
