import { addIcon } from '@jupyterlab/ui-components';
import React from 'react';
import type { LoadError, OpenProject } from '../data/generated';
import type { SearchModel } from '../search/model';
import { Search } from '../search/Search';
import { CommandIDs } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Awaited, Button, Hint, IconButton, MenuButton, Notice } from '../ui/controls';
import { byName } from '../ui/references';
import { useSignal } from '../ui/useSignal';
import type { TreeModel } from './model';
import { Tree } from './Tree';
import { Welcome } from './Welcome';

function LoadFailure({ error, isInUse }: { error: LoadError; isInUse: boolean }): JSX.Element {
  const { commands, trans } = useLab();
  return (
    <Notice kind="error">
      <span>
        {error.message} {isInUse && trans.__('The last version that worked is still in use.')}
      </span>
      {error.path !== null && (
        <Button onClick={() => void commands.execute('docmanager:open', { path: error.path })}>
          {trans.__('Open the file')}
        </Button>
      )}
    </Notice>
  );
}

function Tools({ model, project }: { model: TreeModel; project: OpenProject }): JSX.Element {
  const { commands, trans } = useLab();
  const row = model.selectedRow;
  // A tier of the last level can have no child, so there the button makes a sibling.
  const isLast = row && row.expanded === undefined;
  const parent =
    (isLast ? model.rows.find(one => one.ref === row.parent) : row) ?? byName(project.root);
  const level = project.levels.at(isLast ? row.level : (row?.level ?? 0) + 1);
  return (
    <>
      {level && (
        <IconButton
          icon={addIcon}
          label={trans.__('New %1 in %2', level.type, parent.name)}
          disabled={project.readOnly !== null}
          onClick={() =>
            void commands.execute(CommandIDs.newChild, { parent: parent.name, ref: parent.ref })
          }
        />
      )}
      <span className="tl-Browser-menu">
        <MenuButton />
      </span>
    </>
  );
}

export default function Panel({
  model,
  search,
  folder
}: {
  model: TreeModel;
  search: SearchModel;
  folder: string;
}): JSX.Element {
  const { commands, trans } = useLab();
  const { data, error } = useResource('project', {});
  useSignal(model.changed, () => model.rows);
  useSignal(model.changed, () => model.reveals);
  const project = data?.project;
  const newTopTier = project && project.levels.length > 1 && !project.readOnly && (
    <Button
      primary={model.note === 'empty'}
      onClick={() => void commands.execute(CommandIDs.newChild, { parent: project.root })}
    >
      {trans.__('New %1', project.levels[1].type)}
    </Button>
  );

  return (
    <>
      <div className="tl-Browser-head">
        <h2>
          {project ? (
            <button
              type="button"
              className="tl-Link jp-mod-quiet"
              title={trans.__('Show %1', project.root)}
              onClick={() => void commands.execute(CommandIDs.show, { name: project.root })}
            >
              {trans.__('Tiers')}
            </button>
          ) : (
            trans.__('Tiers')
          )}
        </h2>
        {project && <Tools model={model} project={project} />}
      </div>
      {(error || !data) && <Awaited error={error} kind="error" />}
      {data?.error && <LoadFailure error={data.error} isInUse={!!project} />}
      {project?.readOnly && <Notice>{project.readOnly}</Notice>}
      {data && !project && !data.error && <Welcome folder={folder} />}
      {project && (
        <Search model={search}>
          {model.note === 'loading' && <Awaited />}
          {model.note instanceof Error && <Notice kind="error">{model.note.message}</Notice>}
          {model.note === 'empty' && (
            <Hint>{trans.__('The project is empty. Start with its first tier.')}</Hint>
          )}
          {model.rows.length > 0 && <Tree model={model} />}
          {newTopTier && <div className="tl-Browser-foot">{newTopTier}</div>}
        </Search>
      )}
    </>
  );
}
