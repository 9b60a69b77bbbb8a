import React from 'react';
import { useLab } from '../../ui/context';
import { Button } from '../../ui/controls';
import { Pager } from '../../ui/Pager';
import type { IPreviewProps } from './Guesses';
import { PAGE_SIZE, Shown } from './session';

/** How many rows do what, as buttons that show just those, and the way through their pages. */
export function RowFilter({ session, preview }: IPreviewProps): JSX.Element {
  const { trans } = useLab();
  const { shown, offset } = session.state;
  const { counts } = preview;
  const count = (kind: Shown) => counts[kind].toLocaleString();
  const labels: [Shown, string][] = [
    ['all', trans._n('%2 row', '%2 rows', counts.all, count('all'))],
    ['create', trans.__('%1 to create', count('create'))],
    ['change', trans.__('%1 to change', count('change'))],
    ['leave', trans.__('%1 unchanged', count('leave'))],
    ['problem', trans.__('%1 to mend', count('problem'))]
  ];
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
      <Pager
        offset={offset}
        size={PAGE_SIZE}
        total={counts[shown]}
        labels={[trans.__('Previous rows'), trans.__('Next rows')]}
        onChange={to => session.show(shown, to)}
      />
    </div>
  );
}
