import type { IStateDB } from '@jupyterlab/statedb';
import { spreadsheetIcon } from '@jupyterlab/ui-components';
import React, { lazy } from 'react';
import type { ITierLab } from '../tokens';
import { LabWidget } from '../ui/LabWidget';

const SearchPage = lazy(() => import('./SearchPage'));

/** The one tab in which a search of the whole project is shown as a table. */
export class SearchTableWidget extends LabWidget {
  constructor(lab: ITierLab, state: IStateDB) {
    super(lab, () => <SearchPage state={state} asked={this._asked} />);
    this.id = 'tierlab-table';
    this.addClass('tl-PageWidget');
    this.node.tabIndex = -1;
    this.title.icon = spreadsheetIcon;
    this.title.label = lab.trans.__('Search');
    this.title.closable = true;
  }

  search(query: string): void {
    this._asked = { query };
    this.update();
  }

  protected override onActivateRequest(): void {
    if (!this.node.contains(document.activeElement)) {
      this.node.focus({ preventScroll: true });
    }
  }

  protected override onCloseRequest(): void {
    this.dispose();
  }

  private _asked?: { query: string };
}
