import { Dialog, Notification, showDialog, showErrorMessage } from '@jupyterlab/apputils';
import type { Session } from '@jupyterlab/services';
import { messageOf } from '../../data/client';
import { ITierLab } from '../../tokens';
import { once, showList } from '../../ui/dialog';
import type { Target } from '../../ui/references';
import { reveal } from '../../ui/tierCommand';
import { kernelsInTheWay } from '../kernels';

const UNDO_FOR_MS = 20_000;
const NAMES_SHOWN = 12;

/** A refusal is shown in a dialog. Gives the tier's name, unless it was refused. */
export async function restoreEntry(lab: ITierLab, entry: string): Promise<string | undefined> {
  try {
    return (await lab.store.post('trash/restore', { entry })).name;
  } catch (error) {
    void showErrorMessage(lab.trans.__('Not restored'), messageOf(error));
  }
}

/** Gives nothing if kernels are in the way, and the user keeps them. */
async function put(lab: ITierLab, sessions: Session.IManager, { name, ref }: Target) {
  const send = () => lab.store.post('trash/put', { name: ref });
  try {
    return await send();
  } catch (error) {
    const kernels = await kernelsInTheWay(lab, sessions, error);
    if (!kernels) {
      throw error;
    }
    const label = lab.trans.__('Shut Down and Move to Trash');
    const { button } = await showDialog({
      title: lab.trans.__('%1 is in use', name),
      body: kernels.message,
      buttons: [Dialog.cancelButton(), Dialog.warnButton({ label })],
      defaultButton: 0
    });
    return button.accept ? kernels.shutDown().then(send) : undefined;
  }
}

export async function moveToTrash(
  lab: ITierLab,
  sessions: Session.IManager,
  target: Target
): Promise<void> {
  const { store, trans } = lab;
  const [{ name, ref }, left] = await Promise.all([
    store.get('tier', { name: target.ref }),
    store.get('move/loose-files', { name: target.ref, forTrash: true }).catch(() => null)
  ]);
  const receipt = await put(lab, sessions, { name, ref });
  if (!receipt) {
    return;
  }
  const { entry, descendants } = receipt;
  const undo = async () => reveal(lab, await restoreEntry(lab, entry));
  const message = descendants
    ? trans._n(
        '%2 is in the trash, with %1 tier under it.',
        '%2 is in the trash, with %1 tiers under it.',
        descendants,
        name
      )
    : trans.__('%1 is in the trash.', name);
  Notification.success(message, {
    autoClose: UNDO_FOR_MS,
    actions: [{ label: trans.__('Undo'), callback: once(undo) }]
  });
  if (left?.paths.length) {
    const show = () => showList(trans.__('Files that are named for %1', name), left.paths);
    const news = trans._n(
      '%1 file with %2 in its name stays where it is.',
      '%1 files with %2 in their names stay where they are.',
      left.paths.length,
      name
    );
    Notification.warning(news, {
      autoClose: UNDO_FOR_MS,
      actions: [{ label: trans.__('Show which'), callback: show }]
    });
  }
}

/** It deletes only what the question has counted, and not what a colleague trashes meanwhile. */
export async function emptyTrash({ store, trans }: ITierLab): Promise<void> {
  const { entries, names, tiers } = await store.get('trash/contents', {});
  if (!entries.length) {
    Notification.info(trans.__('The trash is empty.'), { autoClose: 4000 });
    return;
  }
  const listed = names.slice(0, NAMES_SHOWN).join('; ') + (names.length > NAMES_SHOWN ? '; …' : '');
  const { button } = await showDialog({
    title: trans.__('Empty the trash?'),
    body: trans._n(
      'This deletes %1 tier for good, with its data and history: %2. It cannot be undone.',
      'This deletes %1 tiers for good, with their data and history: %2. It cannot be undone.',
      tiers,
      listed
    ),
    buttons: [Dialog.cancelButton(), Dialog.warnButton({ label: trans.__('Delete for good') })],
    defaultButton: 0
  });
  if (button.accept) {
    await store.post('trash/empty', { entries, confirmed: true });
  }
}
