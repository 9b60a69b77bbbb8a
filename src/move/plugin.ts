import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IDocumentWidgetOpener } from '@jupyterlab/docmanager';
import { editIcon } from '@jupyterlab/ui-components';
import { addTierCommand } from '../commands/tierCommand';
import { CommandIDs, ITierLab } from '../tokens';
import { flagWhileTrashed } from '../trash/banner';
import { OpenDocuments } from './documents';
import { allowDragging } from './dragging';
import { MoveFollower } from './follower';
import { IMoves } from './tokens';

export const followPlugin: JupyterFrontEndPlugin<IMoves> = {
  id: 'tierlab:follow-moves',
  description: 'Makes open documents and views follow a tier that anybody moves or trashes.',
  autoStart: true,
  provides: IMoves,
  requires: [ITierLab, IDocumentWidgetOpener],
  activate: (app, lab: ITierLab, opener: IDocumentWidgetOpener) => {
    const moves = new MoveFollower(lab.store);
    const documents = new OpenDocuments(app.serviceManager, moves);
    opener.opened.connect((_, widget) => {
      // A document on another drive, such as a shared one, is not saved through this tab.
      if (widget.context.path === widget.context.localPath) {
        flagWhileTrashed(lab, widget, documents.add(widget.context));
      }
    });
    moves.follow(() => {
      const asked = lab.current;
      return {
        names: asked ? [asked] : [],
        arrive: ([now]) =>
          void (asked && lab.current === asked && (lab.current = now.name ?? asked))
      };
    });
    return moves;
  }
};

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
      if (newName && lab.commands.hasCommand(CommandIDs.reveal)) {
        await lab.commands.execute(CommandIDs.reveal, { name: newName });
      }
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
