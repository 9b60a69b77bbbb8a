import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { duplicateIcon } from '@jupyterlab/ui-components';
import { CommandIDs, ITierLab } from '../../tokens';
import { addTierCommand } from '../../ui/tierCommand';

/** These tell of one tier's own life, and not of how it was made. */
const LEFT_OUT = ['started', 'conclusion'];

export const duplicatePlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:duplicate',
  description: "Opens New Child, filled with a sibling's fields.",
  autoStart: true,
  requires: [ITierLab],
  activate: (_, lab: ITierLab) => {
    addTierCommand(lab, CommandIDs.duplicate, {
      label: lab.trans.__('Duplicate Tier…'),
      labelFor: name => lab.trans.__('Duplicate %1…', name),
      icon: duplicateIcon,
      execute: async ({ name, ref }) => {
        const tier = await lab.store.get('tier', { name: ref });
        const parent = tier.ancestors.at(-1);
        if (parent === undefined) {
          throw new Error(lab.trans.__('%1 is the whole project. Select a tier within it.', name));
        }
        const fields = (await lab.store.get('mentions/renamed', { name: tier.ref })).fields
          .filter(({ key, text }) => !LEFT_OUT.includes(key) && text !== 'null')
          .map(({ key, text }) => ({ key, text }));
        return lab.commands.execute(CommandIDs.newChild, {
          parent,
          ref: tier.ancestorRefs.at(-1),
          fields
        });
      }
    });
  }
};
