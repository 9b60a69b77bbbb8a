import { Time } from '@jupyterlab/coreutils';
import { deleteIcon } from '@jupyterlab/ui-components';
import React, { useEffect, useReducer, useState } from 'react';
import type { ResultRow } from '../../data/generated';
import type { ITierProps } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { IconButton, Notice, Section } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { Disclosure } from '../../ui/Disclosure';
import { formatDuration, formatSize, formatTime } from '../../ui/format';
import { warningIcon } from '../../ui/icons';
import { Pager } from '../../ui/Pager';
import type { Target } from '../../ui/references';
import { useLast } from '../../ui/useLast';
import { Previews } from './Previews';

const PAGE_SIZE = 20;
const CHANGES_LISTED = 3;

interface IResultProps {
  tier: Target;
  result: ResultRow;
}

function paramsOf({ params }: ResultRow): string {
  return Object.entries(params)
    .map(([key, value]) => `${key}=${value}`)
    .join(', ');
}

function Deletion({ tier, result }: IResultProps): JSX.Element {
  const { store, trans } = useLab();
  const failure = useSubmit(() => store.post('cached/delete', { name: tier.ref, id: result.id }));
  return (
    <>
      <p>
        <code>{`${result.stage}(${paramsOf(result)})`}</code>{' '}
        {result.seconds !== null && trans.__('took %1.', formatDuration(result.seconds))}
      </p>
      <p>
        {trans.__(
          'This frees %1 in cache/, and cannot be undone. The stage is computed again when it is next run.',
          formatSize(result.size)
        )}
      </p>
      {failure && <Notice kind="error">{failure}</Notice>}
    </>
  );
}

function Inputs({ result: { finished, changes } }: { result: ResultRow }): JSX.Element {
  const { trans } = useLab();
  if (!finished) {
    return <>{trans.__('Not finished: it is being saved, or was interrupted')}</>;
  }
  if (!changes?.length) {
    return <>{changes ? trans.__('Unchanged') : trans.__('Not recorded')}</>;
  }
  const more = changes.length - CHANGES_LISTED;
  const listed = changes.slice(0, CHANGES_LISTED).join('; ');
  return (
    <span className="tl-Cached-stale">
      <warningIcon.react tag="span" />
      {more > 0
        ? trans.__('Out of date: %1; and %2 more', listed, more)
        : trans.__('Out of date: %1', listed)}
    </span>
  );
}

function Row({ tier, result, isLocked }: IResultProps & { isLocked: boolean }): JSX.Element {
  const lab = useLab();
  const { trans } = lab;
  const [isOpen, setOpen] = useState(false);
  const confirmDeletion = () =>
    showTaskDialog(lab, {
      title: trans.__('Delete this cached result of %1?', tier.name),
      acceptLabel: trans.__('Delete'),
      warns: true,
      body: <Deletion tier={tier} result={result} />
    });
  return (
    <>
      <tr>
        <th scope="row">
          <Disclosure isOpen={isOpen} onChange={setOpen}>
            {result.stage}
          </Disclosure>
        </th>
        <td>{paramsOf(result) && <code>{paramsOf(result)}</code>}</td>
        <td className="tl-Cached-figure" title={formatTime(result.created)}>
          {Time.formatHuman(result.created)}
        </td>
        <td className="tl-Cached-figure">{formatSize(result.size)}</td>
        <td className="tl-Cached-figure">
          {result.seconds !== null && formatDuration(result.seconds)}
        </td>
        <td>
          <Inputs result={result} />
        </td>
        <td className="tl-Cached-action">
          <IconButton
            icon={deleteIcon}
            label={trans.__('Delete the result of %1', result.stage)}
            disabled={isLocked}
            onClick={() => void confirmDeletion()}
          />
        </td>
      </tr>
      {isOpen && (
        <tr>
          <td colSpan={7} className="tl-Cached-previews">
            <Previews name={tier.ref} id={result.id} />
          </td>
        </tr>
      )}
    </>
  );
}

export default function Cached({ tier, project }: ITierProps): JSX.Element | null {
  const { trans } = useLab();
  const [offset, setOffset] = useState(0);
  const state = useResource('cached', { name: tier.ref, offset, limit: PAGE_SIZE });
  const data = useLast(state.data, state.error);
  const [, age] = useReducer((ticks: number) => ticks + 1, 0);
  useEffect(() => {
    const timer = setInterval(age, 30_000);
    return () => clearInterval(timer);
  }, []);

  const title = trans.__('Cached results');
  if (!data?.total) {
    // That the server is out of reach is said at the top of the page.
    return !data && state.error?.status ? (
      <Section title={title}>
        <Notice kind="error">{state.error.message}</Notice>
      </Section>
    ) : null;
  }
  const columns = [
    trans.__('Stage'),
    trans.__('Parameters'),
    trans.__('Computed'),
    trans.__('Size'),
    trans.__('Took'),
    trans.__('Input files and fields')
  ];
  return (
    <Section
      title={title}
      actions={<Pager offset={offset} size={PAGE_SIZE} total={data.total} onChange={setOffset} />}
    >
      <div className="tl-Listing-scroller tl-Cached-frame">
        <table className="tl-Listing tl-Cached" aria-label={title}>
          <thead>
            <tr>
              {columns.map(column => (
                <th key={column} scope="col">
                  {column}
                </th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>
            {data.rows.map(result => (
              <Row key={result.id} tier={tier} result={result} isLocked={!!project.readOnly} />
            ))}
          </tbody>
        </table>
      </div>
    </Section>
  );
}
