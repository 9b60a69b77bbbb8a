import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { lazy } from 'react';
import { ITierPage } from '../../tokens';

export const cachedPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:cached',
  description: "Lists a tier's cached results on its page.",
  autoStart: true,
  requires: [ITierPage],
  activate: (_, page: ITierPage) => {
    page.addSection({ id: 'cached', rank: 70, component: lazy(() => import('./Cached')) });
  }
};
