import type { IStateDB } from '@jupyterlab/statedb';
import React from 'react';
import Children, { NewChildButton } from '../page/Children';
import type { ITierProps } from '../tokens';
import { useLab } from '../ui/context';
import { targetOf } from '../ui/references';
import { useChoices } from './choices';
import { Comparison, levelsBelow } from './Comparison';

/** What lies under a tier. Folders have no fields to compare, so they get the plain list. */
export default function Descendants({
  state,
  ...props
}: ITierProps & { state: IStateDB }): JSX.Element {
  const { trans } = useLab();
  const { tier, project } = props;
  const idOf = (key: string) => `tierlab-choices:tier:${JSON.stringify([project.path, key])}`;
  const [choices, choose] = useChoices(state, idOf(tier.ref), idOf(tier.name));
  const depths = levelsBelow(project, tier.level);
  const level = depths.find(depth => depth === choices?.level) ?? depths.at(0);
  return (
    <>
      {depths.at(0) !== tier.level + 1 && <Children {...props} />}
      {choices && level !== undefined && (
        <Comparison
          id={tier.ref}
          title={trans.__('%1s', project.levels[level].type)}
          project={project}
          top={targetOf(tier)}
          depth={tier.level}
          choices={{ ...choices, level }}
          choose={choose}
          actions={level === tier.level + 1 && <NewChildButton {...props} />}
        />
      )}
    </>
  );
}
