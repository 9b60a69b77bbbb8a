import React, { useState } from 'react';
import { FieldRow } from '../form/FieldRow';
import { CORE_SHAPES, isLocked } from '../form/MetaForm';
import { saveTo } from '../form/useEditor';
import { CommandIDs, ITierProps } from '../tokens';
import { useLab } from '../ui/context';
import { Button, MenuButton, TierLink } from '../ui/controls';
import { formatDay, formatTime } from '../ui/format';
import { targetOf, tierAttributes } from '../ui/references';

/** The name, the way up, and what can be done with the tier. */
export function Heading(props: ITierProps & { inNotebook?: boolean }): JSX.Element {
  const { commands, trans } = useLab();
  const { tier, level, project, inNotebook } = props;
  const [editsStart, setEditsStart] = useState(false);
  const run = (command: string) => () => void commands.execute(command, targetOf(tier));
  return (
    <div className="tl-Heading">
      {tier.ancestors.length > 0 && (
        <nav className="tl-Crumbs" aria-label={trans.__('Above %1', tier.name)}>
          {tier.ancestors.map((name, depth) => (
            <TierLink key={depth} tier={{ name, ref: tier.ancestorRefs[depth] }} />
          ))}
        </nav>
      )}
      <div className="tl-Heading-line">
        <h2>{tier.name}</h2>
        <span className="tl-Hint">
          {level.type !== tier.name && level.type}
          {level.hasNotebook && ' · '}
          {level.hasNotebook && (
            <button
              type="button"
              className="tl-Link jp-mod-quiet"
              title={tier.started ? formatTime(tier.started) : undefined}
              aria-expanded={editsStart}
              onClick={() => setEditsStart(!editsStart)}
            >
              {tier.started
                ? trans.__('started %1', formatDay(tier.started))
                : trans.__('no start date')}
            </button>
          )}
        </span>
        <div className="tl-Heading-actions">
          {inNotebook ? (
            <Button onClick={run(CommandIDs.show)}>{trans.__('Show page')}</Button>
          ) : (
            level.hasNotebook && (
              <Button primary onClick={run(CommandIDs.open)}>
                {trans.__('Open notebook')}
              </Button>
            )
          )}
          <Button onClick={run(CommandIDs.openFolder)}>{trans.__('Open folder')}</Button>
          {!inNotebook && commands.hasCommand(CommandIDs.report) && (
            <Button onClick={run(CommandIDs.report)}>{trans.__('Save report')}</Button>
          )}
          <span
            {...tierAttributes(tier)}
            data-level={tier.level}
            data-last-level={tier.level + 1 === project.levels.length || undefined}
          >
            <MenuButton />
          </span>
        </div>
      </div>
      {editsStart && <StartEditor tier={tier} level={level} project={project} />}
    </div>
  );
}

/** It shows the time as the server understood it, whatever old form the file has it in. */
function StartEditor(props: ITierProps): JSX.Element {
  const { store } = useLab();
  const { tier } = props;
  const stored = tier.fields.find(field => field.key === 'started')?.text ?? null;
  return (
    <div className="tl-Form">
      <FieldRow
        fieldKey="started"
        declared={CORE_SHAPES.get('started')}
        stored={tier.started && JSON.stringify(tier.started)}
        save={text => saveTo(store, tier.ref, 'started')(text, stored)}
        owner={tier}
        disabled={isLocked(props)}
      />
    </div>
  );
}
