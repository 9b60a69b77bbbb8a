import React from 'react';
import type { ITierSection } from '../tokens';
import { Boundary } from '../ui/LabWidget';
import { Heading } from './Heading';
import { Problems } from './Problems';
import { WithTier } from './WithTier';

export default function Page(props: {
  name: string;
  sections: readonly ITierSection[];
}): JSX.Element {
  return (
    <div className="tl-Page">
      <WithTier name={props.name}>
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
