import React, { useState } from 'react';
import { messageOf } from '../api/client';
import { useLab, useResource } from '../ui/context';
import { Button, Hint, Notice } from '../ui/controls';

/** What the sidebar offers while no project is open. `folder` is where the file browser is. */
export function Welcome({ folder }: { folder: string }): JSX.Element {
  const { store, trans } = useLab();
  const { data, error } = useResource('project/candidates', { path: folder });
  const [failure, setFailure] = useState('');
  const send = (route: 'project/open', path: string) => () =>
    void store.post(route, { path }).catch(caught => setFailure(messageOf(caught)));
  const place = (path: string) => <code>/{path}</code>;
  return (
    <div className="tl-Welcome">
      {(failure || error) && <Notice kind="error">{failure || error?.message}</Notice>}
      {data?.paths.map(path => (
        <div key={path}>
          <p>
            {trans.__('There is a project in')} {place(path)}
          </p>
          <Button primary onClick={send('project/open', path)}>
            {trans.__('Open this project')}
          </Button>
        </div>
      ))}
      {!!data?.paths.length && (
        <Hint>
          {trans.__('Opening a project runs its cas_project.py. Open only one that you trust.')}
        </Hint>
      )}
    </div>
  );
}
