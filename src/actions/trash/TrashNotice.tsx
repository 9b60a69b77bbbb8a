import React, { ReactNode } from 'react';
import { useLab } from '../../ui/context';
import { Button, Notice } from '../../ui/controls';
import { restoreEntry } from './actions';

export default function TrashNotice(props: { entry: string; children: ReactNode }): JSX.Element {
  const lab = useLab();
  return (
    <Notice kind="warning">
      {props.children}
      <Button onClick={() => void restoreEntry(lab, props.entry)}>{lab.trans.__('Restore')}</Button>
    </Notice>
  );
}
