import React from 'react';
import type { ITierSection } from '../tokens';
import { Boundary } from '../ui/LabWidget';
import type { Target } from '../ui/references';
import { Heading } from './Heading';
import { Problems } from './Problems';
import { WithTier } from './WithTier';

export default function Page(props: {
  target: Target;
  onChange(tier: Target): void;
  sections: readonly ITierSection[];
}): JSX.Element {
  return (
    <div className="tl-Page">
      <WithTier target={props.target} onChange={props.onChange}>
        {loaded => (
          <>
            <Heading {...loaded} />
            <Problems {...loaded} />
            {props.sections.map(section => (
              <Boundary key={section.id}>
                <section.component {...loaded} />
              </Boundary>
            ))}
          </>
        )}
      </WithTier>
    </div>
  );
}
