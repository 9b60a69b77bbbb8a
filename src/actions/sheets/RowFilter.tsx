import { caretLeftIcon, caretRightIcon } from '@jupyterlab/ui-components';
import React from 'react';
import { useLab } from '../../ui/context';
import { Button, IconButton } from '../../ui/controls';
import type { IPreviewProps } from './Guesses';
import { PAGE_SIZE, Shown } from './session';

/** How many rows do what, as buttons that show just those, and the way through their pages. */
export function RowFilter({ session, preview }: IPreviewProps): JSX.Element {
  const { trans } = useLab();
  const { shown } = session.state;
  const { counts, offset } = preview;
  const count = (kind: Shown) => counts[kind].toLocaleString();
  const labels: [Shown, string][] = [
    ['all', trans._n('%2 row', '%2 rows', counts.all, count('all'))],
    ['create', trans.__('%1 to create', count('create'))],
    ['change', trans.__('%1 to change', count('change'))],
    ['leave', trans.__('%1 unchanged', count('leave'))],
    ['problem', trans.__('%1 to mend', count('problem'))]
  ];
  const last = offset + preview.rows.length;
  return (
    <div className="tl-Import-line">
      <div className="tl-Import-filter" role="group" aria-label={trans.__('Rows to show')}>
        {labels
          .filter(([kind]) => kind === 'all' || counts[kind])
          .map(([kind, label]) => (
            <Button
              key={kind}
              data-action={kind}
              aria-pressed={kind === shown}
              onClick={() => session.show(kind)}
            >
              {label}
            </Button>
          ))}
      </div>
      {counts[shown] > PAGE_SIZE && (
        <div className="tl-Import-pages">
          <IconButton
            icon={caretLeftIcon}
            label={trans.__('Previous rows')}
            disabled={!offset}
            onClick={() => session.show(shown, Math.max(0, offset - PAGE_SIZE))}
          />
          {trans.__(
            '%1–%2 of %3',
            (offset + 1).toLocaleString(),
            last.toLocaleString(),
            count(shown)
          )}
          <IconButton
            icon={caretRightIcon}
            label={trans.__('Next rows')}
            disabled={last >= counts[shown]}
            onClick={() => session.show(shown, offset + PAGE_SIZE)}
          />
        </div>
      )}
    </div>
  );
}
