import React, { ReactNode, useEffect } from 'react';
import TrashNotice from '../actions/trash/TrashNotice';
import type { ITierProps } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Awaited, Notice } from '../ui/controls';
import { Target, useReference } from '../ui/references';

interface IWithTierProps {
  target: Target;
  /** It is told what the tier is called. */
  onChange?(tier: Target): void;
  children(loaded: ITierProps): ReactNode;
}

/** Loads a tier, stays with it wherever it moves, and says so while it cannot be shown. Give each its own `key`. */
export function WithTier({ target, onChange, children }: IWithTierProps): JSX.Element {
  const { trans } = useLab();
  const state = useResource('project', {});
  const isNamed = target.ref === target.name;
  const found = useReference(isNamed ? { name: target.name } : null);
  const ref = isNamed ? found.ref : target.ref;
  // With no tier of that name, the server is asked only for the reason.
  const asked = ref === undefined ? null : { name: ref ?? target.name };
  const { data, error = found.error ?? state.error } = useResource('tier', asked);
  const isGone = error?.status === 404;
  const sighting = useResource('tier/whereabouts', isGone ? asked : null);

  const tier = ref ? data : undefined;
  const project = state.data?.project;
  const level = tier && project?.levels[tier.level];
  useEffect(() => tier && onChange?.(tier), [onChange, tier]);
  if (sighting.data?.trashEntry) {
    return (
      <TrashNotice entry={sighting.data.trashEntry}>
        {trans.__('%1 is in the trash.', sighting.data.name)}
      </TrashNotice>
    );
  }
  const fault = isGone && asked && !sighting.data && !sighting.error ? undefined : error;
  return (
    <>
      {fault && <Notice kind={tier ? 'warning' : 'error'}>{fault.message}</Notice>}
      {tier && project && level ? children({ tier, project, level }) : !fault && <Awaited />}
    </>
  );
}
