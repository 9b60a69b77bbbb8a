import React, { useState } from 'react';
import { messageOf } from '../data/client';
import type { ITierProps } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Button, Notice } from '../ui/controls';
import { Offers } from './mending/Offers';

/** What is wrong with the tier's files, each with its remedy. */
export function Problems({ tier, project }: ITierProps): JSX.Element {
  const { store, trans } = useLab();
  const [failure, setFailure] = useState('');
  const offers = useResource('mend', { name: tier.ref }).data?.offers ?? [];
  const offered = new Set(offers.flatMap(({ file, covers }) => [file, ...covers]));
  const problems = tier.problems.filter(
    ({ kind, file }) => kind === 'invalid' || !offered.has(file)
  );
  const lacksNotebook = tier.missing.includes('notebook');
  // Git drops empty folders all the time, and a sample's folder is its experiment's concern.
  const lacksFolder = tier.missing.includes('folder') && !tier.sharesFolder;
  const make = () =>
    store
      .post('tier/make-missing', { name: tier.ref })
      .catch(error => setFailure(messageOf(error)));
  return (
    <>
      {project.readOnly && <Notice>{project.readOnly}</Notice>}
      <Offers tier={tier} offers={offers} isReadOnly={!!project.readOnly} />
      {problems.map(({ kind, file, line, key, message }) => (
        <Notice key={`${file} ${key}`} kind={kind === 'unreadable' ? 'error' : 'warning'}>
          <span>
            {key !== null && `${key}: `}
            {message} {kind === 'unreadable' && trans.__('Until then its fields cannot be edited.')}
          </span>{' '}
          <span className="tl-Hint tl-Problem-place">
            {line ? trans.__('%1, line %2', file, line) : file}
          </span>
        </Notice>
      ))}
      {(lacksNotebook || lacksFolder) && (
        <Notice kind={lacksNotebook ? 'warning' : undefined}>
          <span>
            {failure ||
              (lacksNotebook ? trans.__('It has no notebook.') : trans.__('It has no folder yet.'))}
          </span>
          {!project.readOnly && (
            <Button onClick={() => void make()}>
              {lacksNotebook ? trans.__('Make the notebook') : trans.__('Make the folder')}
            </Button>
          )}
        </Notice>
      )}
    </>
  );
}
