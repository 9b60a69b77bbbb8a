import type { IStateDB } from '@jupyterlab/statedb';
import { spreadsheetIcon } from '@jupyterlab/ui-components';
import React, { lazy } from 'react';
import type { ITierLab } from '../tokens';
import { TabWidget } from '../ui/TabWidget';

const SearchPage = lazy(() => import('./SearchPage'));

/** The one tab in which a search of the whole project is shown as a table. */
export class SearchTableWidget extends TabWidget {
  constructor(lab: ITierLab, state: IStateDB) {
    super(lab, () => <SearchPage state={state} asked={this._asked} />);
    this.id = 'tierlab-table';
    this.title.icon = spreadsheetIcon;
    this.title.label = lab.trans.__('Search');
  }

  search(query: string): void {
    this._asked = { query };
    this.update();
  }

  private _asked?: { query: string };
}
