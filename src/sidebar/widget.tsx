import type { Message } from '@lumino/messaging';
import React, { lazy } from 'react';
import type { SearchModel } from '../search/model';
import type { ITierLab } from '../tokens';
import { tierIcon } from '../ui/icons';
import { LabWidget } from '../ui/LabWidget';
import type { TreeModel } from './model';

const Panel = lazy(() => import('./Panel'));

/** The sidebar. */
export class BrowserWidget extends LabWidget {
  constructor(
    lab: ITierLab,
    private readonly _model: TreeModel,
    private readonly _search: SearchModel,
    currentFolder: () => string
  ) {
    super(lab, () => <Panel model={_model} search={_search} folder={currentFolder()} />);
    this.id = 'tierlab-browser';
    this.addClass('tl-Browser');
    this.title.icon = tierIcon;
    this.title.caption = lab.trans.__('Tiers');
    this.node.setAttribute('role', 'region');
    this.node.setAttribute('aria-label', this.title.caption);
  }

  override processMessage(message: Message): void {
    super.processMessage(message);
    if (['after-attach', 'after-show', 'after-hide', 'after-detach'].includes(message.type)) {
      this._model.isActive = this.isVisible;
    }
  }

  protected override onActivateRequest(): void {
    if (this.node.querySelector('input:focus')) {
      return;
    }
    const row = this.node.querySelector<HTMLElement>('[role=treeitem][tabindex="0"]');
    if (this._search.state.text.trim()) {
      this._search.update({ wantsFocus: true });
    } else {
      row?.focus({ preventScroll: true });
    }
  }
}
