import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { deleteIcon } from '@jupyterlab/ui-components';
import { CommandIDs, ITierLab } from '../../tokens';
import { addTierCommand } from '../../ui/tierCommand';

export const trashPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:trash',
  description: 'Puts tiers in the trash, restores them, and empties it.',
  autoStart: true,
  requires: [ITierLab],
  activate: ({ serviceManager }, lab: ITierLab) => {
    const { trans } = lab;
    // The selection goes on to a neighbour, and a key that is held down would trash row after row.
    let isKeyHeld = false;
    window.addEventListener('keydown', event => (isKeyHeld = event.repeat), true);
    addTierCommand(lab, CommandIDs.trash, {
      label: trans.__('Move Tier to Trash'),
      labelFor: name => trans.__('Move %1 to Trash', name),
      icon: deleteIcon,
      execute: async (target, { focused }) =>
        focused && isKeyHeld
          ? undefined
          : (await import('./actions')).moveToTrash(lab, serviceManager.sessions, target)
    });
    addTierCommand(lab, CommandIDs.showTrash, {
      label: trans.__('Show Tier Trash'),
      icon: deleteIcon,
      execute: async () => {
        if (await (await import('./TrashList')).showTrash(lab)) {
          await lab.commands.execute(CommandIDs.emptyTrash);
        }
      }
    });
    addTierCommand(lab, CommandIDs.emptyTrash, {
      label: trans.__('Empty Tier Trash…'),
      execute: async () => (await import('./actions')).emptyTrash(lab)
    });
  }
};
