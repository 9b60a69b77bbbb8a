import { MainAreaWidget } from '@jupyterlab/apputils';
import type { Widget } from '@lumino/widgets';
import React, { lazy } from 'react';
import type { ITierLab } from '../../tokens';
import { Button, Notice } from '../../ui/controls';
import { LabWidget } from '../../ui/LabWidget';
import type { FollowedDocument } from './document';

const TrashNotice = lazy(() => import('../../actions/trash/TrashNotice'));

/** It must match tierlab/storage/moves.py. */
const DELETED = 'deleted';

const flagged = new WeakSet<Widget>();

function createBanner(lab: ITierLab, document: FollowedDocument): Widget {
  const { trans } = lab;
  const saveCopy = (
    <Button onClick={() => void document.context.saveAs()}>{trans.__('Save a copy…')}</Button>
  );
  const banner = new LabWidget(lab, () =>
    document.trashEntry === DELETED ? (
      <Notice kind="warning">
        <span>
          {trans.__('This file was deleted, and another tier has its name. This tab is not saved.')}
        </span>
        {saveCopy}
      </Notice>
    ) : (
      <TrashNotice entry={document.trashEntry ?? ''}>
        <span>
          {trans.__('This file is in the trash. Your edits stay in this tab, and are not saved.')}
        </span>
        {saveCopy}
      </TrashNotice>
    )
  );
  banner.addClass('tl-TrashBanner');
  return banner;
}

/** Say so at the top of a document's tab, for as long as its file is in the trash. */
export function flagWhileTrashed(lab: ITierLab, tab: Widget, document: FollowedDocument): void {
  if (!(tab instanceof MainAreaWidget) || flagged.has(tab)) {
    return;
  }
  flagged.add(tab);
  let banner: Widget | undefined;
  const update = () => {
    banner?.dispose();
    banner = document.trashEntry ? createBanner(lab, document) : undefined;
    if (banner) {
      tab.contentHeader.addWidget(banner);
    }
  };
  document.arrived.connect(update, tab);
  update();
}
