import { showErrorMessage } from '@jupyterlab/apputils';
import type { CommandRegistry } from '@lumino/commands';
import type { ReadonlyPartialJSONObject } from '@lumino/coreutils';
import { messageOf } from '../data/client';
import type { OpenProject } from '../data/generated';
import { CommandIDs, ITierLab } from '../tokens';

interface ITierCommand extends Omit<CommandRegistry.ICommandOptions, 'execute' | 'label'> {
  label: string;
  /** The argument that names the tier. */
  argument?: string;
  execute(name: string, args: ReadonlyPartialJSONObject): unknown;
}

/** Add a command that acts on a tier: the one that it is given, or else the current one. A failure is shown. */
export function addTierCommand(
  lab: ITierLab,
  id: string,
  { argument = 'name', ...options }: ITierCommand
): void {
  const description = lab.trans.__("The tier's name. By default, the tier that was last selected.");
  lab.commands.addCommand(id, {
    describedBy: {
      args: { type: 'object', properties: { [argument]: { type: 'string', description } } }
    },
    ...options,
    execute: async args => {
      try {
        // A shortcut means the row that it was pressed on, whatever was last clicked.
        const focused = document.activeElement?.closest<HTMLElement>('[data-tier]')?.dataset.tier;
        if (args.focused && !focused) {
          return;
        }
        const given = args.focused ? focused : args[argument];
        const name =
          typeof given === 'string' ? given : (lab.current ?? (await openProject(lab)).root);
        return await options.execute(name, args);
      } catch (error) {
        void showErrorMessage(options.label.replace('…', ''), messageOf(error));
      }
    }
  });
}

export async function openProject(lab: ITierLab): Promise<OpenProject> {
  const { project } = await lab.store.get('project', {});
  if (!project) {
    throw new Error(lab.trans.__('No project is open. Open or create one in the tierlab sidebar.'));
  }
  return project;
}

/** Select the tier in the sidebar, unless a site has switched that off. */
export async function reveal({ commands }: ITierLab, name: string | undefined): Promise<void> {
  if (name !== undefined && commands.hasCommand(CommandIDs.reveal)) {
    await commands.execute(CommandIDs.reveal, { name });
  }
}
