import React, { useState } from 'react';
import { messageOf } from '../data/client';
import { useLab, useResource } from '../ui/context';
import { Button, Hint, Notice } from '../ui/controls';

type Route = 'project/open' | 'project/create';

/** What the sidebar offers while no project is open. `folder` is where the file browser is. */
export function Welcome({ folder }: { folder: string }): JSX.Element {
  const { store, trans } = useLab();
  const { data, error } = useResource('project/candidates', { path: folder });
  const [failure, setFailure] = useState({ folder, message: '' });
  const [isBusy, setBusy] = useState(false);
  const send = (route: Route, path: string) => () => {
    setBusy(true);
    setFailure({ folder, message: '' });
    store
      .post(route, { path })
      .catch(caught => setFailure({ folder, message: messageOf(caught) }))
      .finally(() => setBusy(false));
  };
  const message = (failure.folder === folder && failure.message) || error?.message;
  const isInProject = data?.paths.some(path => !path || `${folder}/`.startsWith(`${path}/`));
  return (
    <div className="tl-Welcome" aria-busy={isBusy}>
      {message && <Notice kind="error">{message}</Notice>}
      {!data && !error && <Hint>{trans.__('Looking for a project…')}</Hint>}
      {data?.paths.length === 0 && (
        <p>
          {trans.__(
            'A project keeps your experiments, samples and data as a tree, with a notebook for each step.'
          )}
        </p>
      )}
      {data?.paths.map(path => (
        <div key={path} role="group" aria-label={`/${path}`}>
          <p>
            {trans.__('There is a project in')} <code>/{path}</code>
          </p>
          <Button primary disabled={isBusy} onClick={send('project/open', path)}>
            {trans.__('Open this project')}
          </Button>
        </div>
      ))}
      {!!data?.paths.length && (
        <Hint>
          {trans.__('Opening a project runs its cas_project.py. Open only one that you trust.')}
        </Hint>
      )}
      {data && !isInProject && (
        <div>
          <p>
            {trans.__('There is no project in')} <code>/{folder}</code>
          </p>
          <Button
            primary={!data.paths.length}
            disabled={isBusy}
            onClick={send('project/create', folder)}
          >
            {trans.__('Create a project here')}
          </Button>
        </div>
      )}
      {data && !isInProject && (
        <Hint>
          {trans.__(
            'This adds a few files and replaces none. For another folder, go to it in the file browser and come back.'
          )}
        </Hint>
      )}
    </div>
  );
}
