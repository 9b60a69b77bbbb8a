import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { lazy } from 'react';
import { ITierPage } from '../../tokens';

export const historyPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:history',
  description: "Shows a tier's history on its page.",
  autoStart: true,
  requires: [ITierPage],
  activate: (_, page: ITierPage) => {
    page.addSection({ id: 'history', rank: 80, component: lazy(() => import('./History')) });
  }
};
