import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { showErrorMessage } from '@jupyterlab/apputils';
import type { ICodeCellModel } from '@jupyterlab/cells';
import { INotebookTracker } from '@jupyterlab/notebook';
import { LabIcon } from '@jupyterlab/ui-components';
import { lazy } from 'react';
import { messageOf } from '../../data/client';
import { IMoves } from '../../data/tokens';
import { CommandIDs, ITierLab, ITierPage } from '../../tokens';

const highlightIcon = new LabIcon({
  name: 'tierlab:highlight',
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 24 24">
    <path class="jp-icon3" fill="#616161" d="M12 2l3 6.6 7 .8-5.2 4.9 1.4 7.2-6.2-3.6-6.2 3.6 1.4-7.2L2 9.4l7-.8z"/>
  </svg>`
});

export const highlightsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:highlights',
  description: "Shows a tier's highlights on its page, and keeps a cell's outputs as one.",
  autoStart: true,
  requires: [ITierLab, ITierPage],
  optional: [INotebookTracker, IMoves],
  activate: (
    _,
    lab: ITierLab,
    page: ITierPage,
    notebooks: INotebookTracker | null,
    moves: IMoves | null
  ) => {
    page.addSection({ id: 'highlights', rank: 20, component: lazy(() => import('./Highlights')) });
    if (notebooks) {
      addKeepCommand(lab, notebooks, moves);
    }
  }
};

function addKeepCommand(lab: ITierLab, notebooks: INotebookTracker, moves: IMoves | null): void {
  const { commands, store, trans } = lab;
  const label = trans.__('Keep as highlight');
  const notify = () => commands.notifyCommandChanged(CommandIDs.keepHighlight);
  const owner = () =>
    notebooks.currentWidget &&
    store.resource('tier/of-notebook', { path: notebooks.currentWidget.context.localPath });
  const applies = () => notebooks.activeCell?.model.type === 'code' && !!owner()?.state.data?.name;

  commands.addCommand(CommandIDs.keepHighlight, {
    label,
    caption: label,
    icon: highlightIcon,
    describedBy: { args: { type: 'object', properties: {} } },
    isEnabled: applies,
    isVisible: applies,
    execute: async () => {
      const [context, cell] = [notebooks.currentWidget?.context, notebooks.activeCell?.model];
      try {
        await moves?.catchUp(); // Its path may be another tier's by now.
        const found =
          context && (await store.get('tier/reference', { notebook: context.localPath }));
        if (found?.tier && cell?.type === 'code') {
          await (await import('./KeepDialog')).keepCell(lab, found.tier, cell as ICodeCellModel);
        }
      } catch (error) {
        void showErrorMessage(label, messageOf(error));
      }
    }
  });

  let unsubscribe: (() => void) | undefined;
  const follow = () => {
    unsubscribe?.();
    unsubscribe = owner()?.subscribe(notify);
    notify();
  };
  notebooks.currentChanged.connect(follow);
  notebooks.widgetAdded.connect((_, panel) => panel.context.pathChanged.connect(follow));
  notebooks.activeCellChanged.connect(notify);
  follow();
}
