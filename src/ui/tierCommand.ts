import { showErrorMessage } from '@jupyterlab/apputils';
import type { CommandRegistry } from '@lumino/commands';
import type { ReadonlyPartialJSONObject } from '@lumino/coreutils';
import { messageOf } from '../data/client';
import type { OpenProject } from '../data/generated';
import { CommandIDs, ITierLab } from '../tokens';
import { Target, targetAt } from './references';

interface ITierCommand extends Omit<CommandRegistry.ICommandOptions, 'execute' | 'label'> {
  label: string;
  /** The label in a tier's context menu. */
  labelFor?(name: string): string;
  /** The argument that names the tier. */
  argument?: string;
  execute(target: Target, args: ReadonlyPartialJSONObject): unknown;
}

/** The tier that the open context menu is for. Nothing but the next right-click changes it. */
let clicked: Target | null = null;

export function watchContextMenus(lab: ITierLab): void {
  const note = ({ target }: Event) => {
    clicked = targetAt(target);
    lab.current = clicked?.name ?? lab.current; // For the items that other extensions add.
  };
  document.addEventListener('contextmenu', note, true);
}

/**
 * Add a command that acts on a tier: the one that it is given, or else the current one. A failure is shown.
 * Menus and shortcuts have fixed arguments, so theirs are `clicked` and `focused`.
 */
export function addTierCommand(
  lab: ITierLab,
  id: string,
  { argument = 'name', label, labelFor, ...options }: ITierCommand
): void {
  const { trans } = lab;
  const text = (description: string) => ({ type: 'string', description });
  const properties = {
    [argument]: text(trans.__("The tier's name. By default, the tier that was last selected.")),
    ref: text(trans.__("The tier's reference, which counts for more than its name."))
  };
  const targetIn = async (args: ReadonlyPartialJSONObject): Promise<Target | null> => {
    if (args.clicked || args.focused) {
      return args.clicked ? clicked : targetAt(document.activeElement);
    }
    const [name, ref] = [args[argument], args.ref].map(one =>
      typeof one === 'string' ? one : undefined
    );
    const shown = name ?? ref ?? lab.current ?? (await openProject(lab)).root;
    return { name: shown, ref: ref ?? shown };
  };
  lab.commands.addCommand(id, {
    describedBy: { args: { type: 'object', properties } },
    ...options,
    label: args => (args.clicked && clicked && labelFor?.(clicked.name)) || label,
    execute: async args => {
      try {
        const target = await targetIn(args);
        return target ? await options.execute(target, args) : undefined;
      } catch (error) {
        void showErrorMessage(label.replace('…', ''), messageOf(error));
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
