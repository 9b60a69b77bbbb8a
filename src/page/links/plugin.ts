import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { lazy } from 'react';
import { ITierPage } from '../../tokens';

export const linksPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:links',
  description: "Lists, on a tier's page, the tiers that name it.",
  autoStart: true,
  requires: [ITierPage],
  activate: (_, page: ITierPage) => {
    page.addSection({ id: 'links', rank: 50, component: lazy(() => import('./LinksHere')) });
  }
};
