import React from 'react';
import { useLab } from '../../ui/context';
import { Button } from '../../ui/controls';
import { formatSize } from '../../ui/format';
import { Model } from '../../ui/model';
import { useSignal } from '../../ui/useSignal';

export interface IProgress {
  /** The tier that the files go to. */
  name: string;
  sent: number;
  total: number;
}

// Uploads outlast the page that they were started from, and show on every tier's.
const uploads = new Model({ running: new Map<AbortController, IProgress>() });

/** Show how far the upload that `cancelling` stops has come, or with null that it is over. */
export function showProgress(cancelling: AbortController, progress: IProgress | null): void {
  const running = new Map(uploads.state.running);
  if (progress) {
    running.set(cancelling, progress);
  } else {
    running.delete(cancelling);
  }
  uploads.update({ running });
}

export function Progress(): JSX.Element {
  const { trans } = useLab();
  const { running } = useSignal(uploads.changed, () => uploads.state);
  return (
    <div className="tl-Uploads">
      {[...running].map(([cancelling, { name, sent, total }], index) => (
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
