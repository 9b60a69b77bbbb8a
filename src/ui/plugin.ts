import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { ITranslator, nullTranslator } from '@jupyterlab/translation';
import { ApiClient } from '../data/client';
import { TierStore } from '../data/store';
import { StoreSync } from '../data/sync';
import { ITierLab, ITierStore } from '../tokens';
import { watchContextMenus } from './tierCommand';

export const storePlugin: JupyterFrontEndPlugin<ITierStore> = {
  id: 'tierlab:store',
  description: "Holds the project's tiers, and keeps them current.",
  provides: ITierStore,
  optional: [ITranslator],
  activate: (app, translator: ITranslator | null) => {
    const trans = (translator ?? nullTranslator).load('tierlab');
    const store = new TierStore(new ApiClient(app.serviceManager.serverSettings, trans));
    void app.restored.then(() => new StoreSync(store, app.serviceManager.events));
    return store;
  }
};

export const labPlugin: JupyterFrontEndPlugin<ITierLab> = {
  id: 'tierlab:lab',
  description: "Gathers what tierlab's views work with.",
  provides: ITierLab,
  requires: [ITierStore, IRenderMimeRegistry],
  optional: [ITranslator],
  activate: (
    app,
    store: ITierStore,
    rendermime: IRenderMimeRegistry,
    translator: ITranslator | null
  ) => {
    const lab: ITierLab = {
      store,
      rendermime,
      commands: app.commands,
      trans: (translator ?? nullTranslator).load('tierlab'),
      current: null
    };
    watchContextMenus(lab);
    return lab;
  }
};
