import type { IStateDB } from '@jupyterlab/statedb';
import React from 'react';
import Children, { NewChildButton } from '../page/Children';
import type { ITierProps } from '../tokens';
import { useLab } from '../ui/context';
import { useChoices } from './choices';
import { Comparison, levelsBelow } from './Comparison';

/** What lies under a tier. Folders have no fields to compare, so they get the plain list. */
export default function Descendants({
  state,
  ...props
}: ITierProps & { state: IStateDB }): JSX.Element {
  const { trans } = useLab();
  const { tier, project } = props;
  const id = `tierlab-choices:tier:${JSON.stringify([project.path, tier.name])}`;
  const [choices, choose] = useChoices(state, id);
  const depths = levelsBelow(project, tier.level);
  const level = depths.find(depth => depth === choices?.level) ?? depths.at(0);
  return (
    <>
      {depths.at(0) !== tier.level + 1 && <Children {...props} />}
      {choices && level !== undefined && (
        <Comparison
          id={id}
          title={trans.__('%1s', project.levels[level].type)}
          project={project}
          name={tier.name}
          depth={tier.level}
          choices={{ ...choices, level }}
          choose={choose}
          actions={level === tier.level + 1 && <NewChildButton {...props} />}
        />
      )}
    </>
  );
}
