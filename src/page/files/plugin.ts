import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { lazy } from 'react';
import { ITierPage } from '../../tokens';

export const filesPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:files',
  description: "Lists a tier's files on its page, and takes uploads.",
  autoStart: true,
  requires: [ITierPage],
  activate: (_, page: ITierPage) => {
    page.addSection({ id: 'files', rank: 60, component: lazy(() => import('./Files')) });
  }
};
