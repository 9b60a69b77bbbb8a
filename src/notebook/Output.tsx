import React, { useRef } from 'react';
import { TierFields } from '../form/MetaForm';
import Children from '../page/Children';
import { Heading } from '../page/Heading';
import Overview from '../page/Overview';
import { Problems } from '../page/Problems';
import { WithTier } from '../page/WithTier';
import { CommandIDs } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Awaited, Button, Notice } from '../ui/controls';

export interface IOutputProps {
  /** The tier that the output names. With none, it is the notebook's own. */
  name?: string;
  notebookPath: string;
  /** The keys of a meta editor. With none, it is a header. */
  keys?: string[];
}

export default function Output({ name, notebookPath, keys }: IOutputProps): JSX.Element {
  const { commands, trans } = useLab();
  const owner = useResource('tier/of-notebook', name === undefined ? { path: notebookPath } : null);
  // When its tier moves, a notebook is nobody's until its tab has followed. What is being typed must outlast that.
  const known = useRef<{ name: string; path: string }>();
  if (owner.data?.name) {
    known.current = { name: owner.data.name, path: notebookPath };
  } else if (owner.data && known.current?.path !== notebookPath) {
    known.current = undefined;
  }
  const tierName = name ?? known.current?.name;
  if (tierName) {
    return (
      <WithTier name={tierName} key={name}>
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
  return owner.data ? (
    <Notice>
      {trans.__(
        "This notebook is no tier's own: it may be a copy, or in the trash. Run the cell to show the tier that it names."
      )}
    </Notice>
  ) : (
    <Awaited />
  );
}
