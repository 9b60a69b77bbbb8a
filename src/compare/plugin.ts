import { ILabShell, ILayoutRestorer, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { WidgetTracker } from '@jupyterlab/apputils';
import { IStateDB, StateDB } from '@jupyterlab/statedb';
import { spreadsheetIcon } from '@jupyterlab/ui-components';
import { createElement, lazy } from 'react';
import { CommandIDs, ITierLab, ITierPage } from '../tokens';
import { bringForward } from '../ui/bringForward';
import { SearchTableWidget } from './widget';

const Descendants = lazy(() => import('./Descendants'));

export const tablePlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:table',
  description: 'Compares tiers in a table, a gallery and a plot.',
  autoStart: true,
  requires: [ITierLab, ITierPage],
  optional: [IStateDB, ILabShell, ILayoutRestorer],
  activate: (
    app,
    lab: ITierLab,
    page: ITierPage,
    workspace: IStateDB | null,
    labShell: ILabShell | null,
    restorer: ILayoutRestorer | null
  ) => {
    const state = workspace ?? new StateDB();
    page.addSection({
      id: 'children',
      rank: 40,
      component: props => createElement(Descendants, { ...props, state })
    });

    const tracker = new WidgetTracker<SearchTableWidget>({ namespace: 'tierlab-table' });
    const description = lab.trans.__('What to search for. By default, the last search.');
    lab.commands.addCommand(CommandIDs.showTable, {
      label: lab.trans.__('Show Search as Table'),
      icon: spreadsheetIcon,
      describedBy: {
        args: { type: 'object', properties: { query: { type: 'string', description } } }
      },
      execute: async ({ query }) => {
        const open = tracker.find(() => true);
        const widget = open ?? new SearchTableWidget(lab, state);
        if (typeof query === 'string') {
          widget.search(query);
        }
        if (!open) {
          app.shell.add(widget, labShell ? 'main' : 'right', { activate: false });
          await tracker.add(widget);
        }
        bringForward(app.shell, widget);
      }
    });
    void restorer?.restore(tracker, { command: CommandIDs.showTable, name: () => 'search' });
  }
};
