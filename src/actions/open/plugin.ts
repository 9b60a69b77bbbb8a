import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { Clipboard, Dialog, ICommandPalette, InputDialog, showDialog } from '@jupyterlab/apputils';
import { IDocumentManager } from '@jupyterlab/docmanager';
import { copyIcon, folderIcon, notebookIcon } from '@jupyterlab/ui-components';
import type { TierDetail } from '../../data/generated';
import { IMoves } from '../../data/tokens';
import { CommandIDs, ITierLab } from '../../tokens';
import { byName, resolved, targetOf } from '../../ui/references';
import { addTierCommand, openProject } from '../../ui/tierCommand';

export const commandsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:commands',
  description: "Opens a tier's notebook and folder.",
  autoStart: true,
  requires: [ITierLab, IDocumentManager],
  optional: [ICommandPalette, IMoves],
  activate: (
    _,
    lab: ITierLab,
    documents: IDocumentManager,
    palette: ICommandPalette | null,
    moves: IMoves | null
  ) => {
    const { commands, store, trans } = lab;

    const reachable = (path: string | null): string => {
      if (path === null) {
        throw new Error(
          trans.__(
            'The project is outside the folder that Jupyter serves. Start it with `tierlab lab`, or from a folder above the project.'
          )
        );
      }
      return path;
    };

    const agreesToMakeNotebook = async (tier: TierDetail): Promise<boolean> => {
      const { button } = await showDialog({
        title: trans.__('%1 has no notebook', tier.name),
        body: trans.__('Make one from the default template? Its fields stay as they are.'),
        buttons: [Dialog.cancelButton(), Dialog.okButton({ label: trans.__('Make the notebook') })]
      });
      return button.accept;
    };

    addTierCommand(lab, CommandIDs.open, {
      label: trans.__('Open Tier Notebook'),
      labelFor: name => trans.__('Open Notebook of %1', name),
      icon: notebookIcon,
      execute: async given => {
        // A tab that has yet to follow its tier may be at the very path that is to be opened.
        const [{ ref: name }] = await Promise.all([resolved(lab, given), moves?.catchUp()]);
        const [tier, project] = await Promise.all([store.get('tier', { name }), openProject(lab)]);
        if (!project.levels[tier.level].hasNotebook) {
          return commands.execute(CommandIDs.show, targetOf(tier));
        }
        const path = reachable(tier.notebookPath);
        if (tier.missing.includes('notebook')) {
          if (!(await agreesToMakeNotebook(tier))) {
            return;
          }
          await store.post('tier/make-missing', { name });
        }
        await documents.openOrReveal(path)?.context.ready;
      }
    });

    addTierCommand(lab, CommandIDs.openFolder, {
      label: trans.__('Open Tier Folder'),
      labelFor: name => trans.__('Open Folder of %1', name),
      icon: folderIcon,
      execute: async ({ ref: name }) => {
        const tier = await store.get('tier', { name });
        const path = reachable(tier.folderPath);
        if (tier.missing.includes('folder')) {
          await store.post('tier/make-missing', { name });
        }
        await commands.execute('filebrowser:go-to-path', { path });
      }
    });

    addTierCommand(lab, CommandIDs.copyName, {
      label: trans.__('Copy Tier Name'),
      labelFor: name => trans.__('Copy Name %1', name),
      icon: copyIcon,
      execute: ({ name }) => Clipboard.copyToSystem(name)
    });

    addTierCommand(lab, CommandIDs.goTo, {
      label: trans.__('Go to Tier…'),
      execute: async current => {
        const { value } = await InputDialog.getText({
          title: trans.__('Go to Tier'),
          label: trans.__('Name'),
          text: current.name
        });
        if (value) {
          const { ref } = await resolved(lab, byName(value.trim()));
          const target = targetOf(await store.get('tier', { name: ref }));
          await commands.execute(CommandIDs.reveal, target);
          await commands.execute(CommandIDs.show, target);
        }
      }
    });

    // The other plugins' too, so that all of tierlab stands under one heading.
    for (const command of Object.values(CommandIDs)) {
      palette?.addItem({ command, category: trans.__('Tiers') });
    }
  }
};
