import { showErrorMessage } from '@jupyterlab/apputils';
import React, { ReactNode } from 'react';
import { messageOf } from '../../data/client';
import { OPEN_FILE_COMMAND } from '../../tokens';
import { useLab } from '../../ui/context';

/** Opens a file in JupyterLab. `path` is from the server's root, and null for a file outside it. */
export function FileLink(props: { path: string | null; children: ReactNode }): JSX.Element {
  const { commands, trans } = useLab();
  const { path } = props;
  if (path === null) {
    return (
      <span title={trans.__('Jupyter cannot open this: it is outside the folder that it serves.')}>
        {props.children}
      </span>
    );
  }
  // A site may have switched off the plugin that chooses a viewer by the file's content.
  const command = commands.hasCommand(OPEN_FILE_COMMAND) ? OPEN_FILE_COMMAND : 'docmanager:open';
  const open = () =>
    commands
      .execute(command, { path })
      .catch(error => showErrorMessage(trans.__('Cannot open %1', path), messageOf(error)));
  return (
    <button type="button" className="tl-Link" onClick={() => void open()}>
      {props.children}
    </button>
  );
}
