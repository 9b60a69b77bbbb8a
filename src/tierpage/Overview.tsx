import React from 'react';
import { TierFields } from '../metaform/MetaForm';
import { Prose } from '../metaform/Prose';
import type { ITierProps } from '../tokens';
import { useLab } from '../ui/context';
import { Section } from '../ui/controls';

/** The description, the conclusion and the fields. */
export default function Overview(props: ITierProps): JSX.Element | null {
  const { trans } = useLab();
  if (!props.level.hasNotebook) {
    return null;
  }
  return (
    <div className="tl-Overview">
      <div>
        <Prose
          {...props}
          fieldKey="description"
          label={trans.__('Description')}
          editLabel={trans.__('Edit description')}
          invitation={trans.__('Click to say what this is for.')}
        />
        <Prose
          {...props}
          fieldKey="conclusion"
          label={trans.__('Conclusion')}
          editLabel={trans.__('Edit conclusion')}
          invitation={trans.__('Click to say what came of it.')}
        />
      </div>
      <Section title={trans.__('Fields')}>
        <TierFields {...props} />
      </Section>
    </div>
  );
}
