import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { editIcon } from '@jupyterlab/ui-components';
import { IMoves } from '../../data/tokens';
import { CommandIDs, ITierLab } from '../../tokens';
import type { Target } from '../../ui/references';
import { addTierCommand, reveal } from '../../ui/tierCommand';
import { allowDragging } from './dragging';

export const movePlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:move',
  description: 'Renames and moves tiers, with a preview.',
  autoStart: true,
  requires: [ITierLab],
  optional: [IMoves],
  activate: ({ serviceManager }, lab: ITierLab, moves: IMoves | null) => {
    const ask = async (target: Target, parent: string | null | undefined) => {
      const { askToMove } = await import('./MoveForm');
      const newName = await askToMove(lab, serviceManager.sessions, target, parent);
      await moves?.catchUp();
      await reveal(lab, newName);
      return newName;
    };
    addTierCommand(lab, CommandIDs.rename, {
      label: lab.trans.__('Rename Tier…'),
      labelFor: name => lab.trans.__('Rename %1…', name),
      icon: editIcon,
      execute: target => ask(target, undefined)
    });
    addTierCommand(lab, CommandIDs.move, {
      label: lab.trans.__('Move Tier To…'),
      labelFor: name => lab.trans.__('Move %1 To…', name),
      execute: (target, { parent }) => ask(target, typeof parent === 'string' ? parent : null)
    });
    allowDragging(
      (target, parent) => void lab.commands.execute(CommandIDs.move, { ...target, parent })
    );
  }
};
