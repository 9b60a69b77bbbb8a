import { Dialog, Notification, showDialog, showErrorMessage } from '@jupyterlab/apputils';
import { messageOf } from '../../data/client';
import { ITierLab } from '../../tokens';
import { reveal } from '../../ui/tierCommand';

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

export async function moveToTrash(lab: ITierLab, name: string): Promise<void> {
  const { store, trans } = lab;
  const { entry, descendants } = await store.post('trash/put', { name });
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
    actions: [{ label: trans.__('Undo'), callback: () => void undo() }]
  });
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
