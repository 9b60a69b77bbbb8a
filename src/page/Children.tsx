import React from 'react';
import { CommandIDs, ITierProps } from '../tokens';
import { useLab } from '../ui/context';
import { Button, Hint, Section, TierLink } from '../ui/controls';
import { formatDay } from '../ui/format';
import { ProblemMark } from '../ui/ProblemMark';
import { tierAttributes } from '../ui/references';
import { useChildPage } from '../ui/useChildPage';
import { useVirtualRows } from '../ui/useVirtualRows';

const ROW_HEIGHT = 26;

export function NewChildButton({ tier, project }: ITierProps): JSX.Element {
  const { commands, trans } = useLab();
  return (
    <Button
      disabled={project.readOnly !== null}
      onClick={() =>
        void commands.execute(CommandIDs.newChild, { parent: tier.name, ref: tier.ref })
      }
    >
      {trans.__('New %1', project.levels[tier.level + 1].type)}
    </Button>
  );
}

function Row(props: {
  parent: string;
  index: number;
  opens: boolean;
  detailed: boolean;
  isLastLevel: boolean;
}): JSX.Element {
  const { tiers, offset } = useChildPage(props.parent, props.index);
  const child = tiers.at(props.index - offset);
  return (
    <div
      className="tl-Children-row"
      role="row"
      aria-rowindex={props.index + 2}
      {...tierAttributes(child)}
      data-level={child?.level}
      data-last-level={props.isLastLevel || undefined}
      data-drop-tier={child?.ref}
      style={{ top: props.index * ROW_HEIGHT }}
    >
      <span role="cell">
        {child && <TierLink key={child.ref} tier={child} opens={props.opens} />}
        <ProblemMark problems={child?.problems} />
      </span>
      {props.detailed &&
        [child?.started && formatDay(child.started), child?.info, child?.outcome].map(
          (text, column) => (
            <span key={column} role="cell" title={text ?? undefined}>
              {text}
            </span>
          )
        )}
    </div>
  );
}

/** The children as a plain list. In a notebook, a name leads to the child's notebook. */
export default function Children(props: ITierProps & { inNotebook?: boolean }): JSX.Element | null {
  const { trans } = useLab();
  const { tier, project, inNotebook = false } = props;
  const childLevel = project.levels.at(tier.level + 1);
  const { total } = useChildPage(childLevel ? tier.ref : null, 0);
  const { scroller, drawn } = useVirtualRows(total ?? 0, ROW_HEIGHT, 12);
  if (!childLevel) {
    return null;
  }
  const detailed = childLevel.hasNotebook;
  const columns = [
    trans.__('Name'),
    ...(detailed ? [trans.__('Started'), trans.__('Info'), trans.__('Outcome')] : [])
  ];
  return (
    <Section title={trans.__('%1s', childLevel.type)} actions={<NewChildButton {...props} />}>
      {total === 0 && <Hint>{trans.__('None yet.')}</Hint>}
      {!!total && (
        <div
          className="tl-Children"
          role="table"
          aria-label={trans.__('Children of %1', tier.name)}
          aria-rowcount={total + 1}
          data-detailed={detailed || undefined}
        >
          <div className="tl-Children-row jp-mod-head" role="row">
            {columns.map(column => (
              <span key={column} role="columnheader">
                {column}
              </span>
            ))}
          </div>
          <div className="tl-Children-body" role="rowgroup" ref={scroller}>
            <div style={{ height: total * ROW_HEIGHT }} role="presentation">
              {drawn.map(index => (
                <Row
                  key={index}
                  parent={tier.ref}
                  index={index}
                  opens={inNotebook}
                  detailed={detailed}
                  isLastLevel={tier.level + 2 === project.levels.length}
                />
              ))}
            </div>
          </div>
        </div>
      )}
    </Section>
  );
}
