import { Notification } from '@jupyterlab/apputils';
import type { ITierLab } from '../tokens';

/** Where a tier that is no longer under this name went. Any other name is given back as it is. */
export async function presentName(lab: ITierLab, name: string, tells = true): Promise<string> {
  const found = await lab.store.get('tier/whereabouts', { name }).catch(() => null);
  if (!found?.name || found.trashEntry || found.name === name) {
    return name;
  }
  if (tells) {
    Notification.info(lab.trans.__('%1 is now %2.', name, found.name), { autoClose: 5000 });
  }
  return found.name;
}
