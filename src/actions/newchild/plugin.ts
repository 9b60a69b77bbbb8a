import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { addIcon } from '@jupyterlab/ui-components';
import type { StoredValue } from '../../data/generated';
import { CommandIDs, ITierLab } from '../../tokens';
import { addTierCommand, reveal } from '../../ui/tierCommand';

export const newChildPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:new-child',
  description: 'Creates a child of a tier in a dialog.',
  autoStart: true,
  requires: [ITierLab],
  activate: (_, lab: ITierLab) => {
    addTierCommand(lab, CommandIDs.newChild, {
      label: lab.trans.__('New Child Tier…'),
      labelFor: name => lab.trans.__('New Child of %1…', name),
      icon: addIcon,
      argument: 'parent',
      execute: async (parent, args) => {
        const { askForChild } = await import('./NewChildForm');
        const name = await askForChild(lab, parent, args.fields as StoredValue[] | undefined);
        if (name !== undefined) {
          await reveal(lab, name);
          await lab.commands.execute(CommandIDs.open, { name });
        }
        return name;
      }
    });
  }
};
