import React from 'react';
import { TierFields } from '../form/MetaForm';
import { Prose } from '../form/Prose';
import type { ITierProps } from '../tokens';
import { useLab } from '../ui/context';
import { Section } from '../ui/controls';
import { showsAsChips, TAGS_KEY } from './tags/list';
import { Tags } from './tags/Tags';

/** The description, the conclusion, the tags and the fields. */
export default function Overview(props: ITierProps): JSX.Element | null {
  const { trans } = useLab();
  if (!props.level.hasNotebook) {
    return null;
  }
  const hasChips = showsAsChips(props.level, props.tier.fields);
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
        {hasChips && <Tags {...props} />}
      </div>
      <Section title={trans.__('Fields')}>
        <TierFields {...props} except={hasChips ? TAGS_KEY : undefined} />
      </Section>
    </div>
  );
}
