import React, { ReactNode } from 'react';
import type { ITierProps } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Hint, Notice } from '../ui/controls';

/** Loads a tier, and says so while it cannot be shown. */
export function WithTier(props: {
  name: string;
  children: (loaded: ITierProps) => ReactNode;
}): JSX.Element {
  const { trans } = useLab();
  const state = useResource('project', {});
  const { data: tier, error = state.error } = useResource('tier', { name: props.name });
  const project = state.data?.project;
  const level = tier && project?.levels[tier.level];
  return (
    <>
      {error && <Notice kind={tier ? 'warning' : 'error'}>{error.message}</Notice>}
      {tier && project && level
        ? props.children({ tier, project, level })
        : !error && <Hint>{trans.__('Loading…')}</Hint>}
    </>
  );
}
