import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { lazy } from 'react';
import { ITierPage, ITierSection } from '../tokens';

/** Each section is a plugin, so that a site can switch it off. */
function sectionPlugin(
  id: string,
  rank: number,
  description: string,
  load: () => Promise<{ default: ITierSection['component'] }>
): JupyterFrontEndPlugin<void> {
  return {
    id: `tierlab:${id}`,
    description,
    autoStart: true,
    requires: [ITierPage],
    activate: (_, page: ITierPage) => void page.addSection({ id, rank, component: lazy(load) })
  };
}

export const sectionPlugins = [
  sectionPlugin('links', 50, 'Lists the tiers that name a tier.', () => import('./LinksHere')),
  sectionPlugin('files', 60, 'Lists and uploads files.', () => import('./files/Files')),
  sectionPlugin('cached', 70, "Lists a tier's cached results.", () => import('./cached/Cached')),
  sectionPlugin('history', 80, "Shows a tier's history.", () => import('./history/History'))
];
