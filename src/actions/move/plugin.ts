import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { editIcon } from '@jupyterlab/ui-components';
import { IMoves } from '../../data/tokens';
import { CommandIDs, ITierLab } from '../../tokens';
import { addTierCommand, reveal } from '../../ui/tierCommand';
import { allowDragging } from './dragging';

export const movePlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:move',
  description: 'Renames and moves tiers, with a preview.',
  autoStart: true,
  requires: [ITierLab],
  optional: [IMoves],
  activate: (_, lab: ITierLab, moves: IMoves | null) => {
    const ask = async (name: string, parent: string | null | undefined) => {
      const newName = await (await import('./MoveForm')).askToMove(lab, name, parent);
      await moves?.catchUp();
      await reveal(lab, newName);
      return newName;
    };
    addTierCommand(lab, CommandIDs.rename, {
      label: lab.trans.__('Rename Tier…'),
      icon: editIcon,
      execute: name => ask(name, undefined)
    });
    addTierCommand(lab, CommandIDs.move, {
      label: lab.trans.__('Move Tier To…'),
      execute: (name, { parent }) => ask(name, typeof parent === 'string' ? parent : null)
    });
    allowDragging((name, parent) => void lab.commands.execute(CommandIDs.move, { name, parent }));
  }
};
