import React from 'react';
import { TierFields } from '../form/MetaForm';
import Children from '../page/Children';
import { Heading } from '../page/Heading';
import Overview from '../page/Overview';
import { Problems } from '../page/Problems';
import { WithTier } from '../page/WithTier';
import { CommandIDs } from '../tokens';
import { useLab } from '../ui/context';
import { Awaited, Button, Notice } from '../ui/controls';
import { Target, useReference } from '../ui/references';

export interface IOutputProps {
  /** The tier that the output names. With none, it is the notebook's own. */
  named?: Target;
  notebookPath: string;
  /** The keys of a meta editor. With none, it is a header. */
  keys?: string[];
}

export default function Output({ named, notebookPath, keys }: IOutputProps): JSX.Element {
  const { commands, trans } = useLab();
  // When its tier moves, a notebook's path is another's until its tab has followed. So the owner is asked only once.
  const owner = useReference(named ? null : { notebook: notebookPath });
  const target = named ?? (owner.ref ? { name: '', ref: owner.ref } : null);
  if (target) {
    return (
      <WithTier target={target} key={target.ref}>
        {loaded =>
          keys ? (
            <TierFields {...loaded} keys={keys} />
          ) : (
            <div className="tl-Header">
              <Heading {...loaded} inNotebook />
              <Problems {...loaded} />
              <Overview {...loaded} />
              <Children {...loaded} inNotebook />
            </div>
          )
        }
      </WithTier>
    );
  }
  if (owner.error) {
    return (
      <Notice kind="warning">
        <span>{owner.error.message}</span>
        <Button onClick={() => void commands.execute(CommandIDs.showBrowser)}>
          {trans.__('Show the sidebar')}
        </Button>
      </Notice>
    );
  }
  return owner.ref === null ? (
    <Notice>
      {trans.__(
        "This notebook is no tier's own: it is in the trash, or a copy. In a copy, run the cell to show the tier that it names."
      )}
    </Notice>
  ) : (
    <Awaited />
  );
}
