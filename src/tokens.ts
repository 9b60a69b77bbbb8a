/** What the parts of tierlab, and other extensions, may rely on. */
import type { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import type { TranslationBundle } from '@jupyterlab/translation';
import type { CommandRegistry } from '@lumino/commands';
import { Token } from '@lumino/coreutils';
import type { IDisposable } from '@lumino/disposable';
import type { ISignal } from '@lumino/signaling';
import type { ComponentType } from 'react';
import type { Level, OpenProject, TierDetail } from './data/generated';
import type { IStore } from './data/tokens';

/**
 * A command that takes a tier's name may be given its `ref` too, from any answer of the server's. It then acts on
 * that very tier, whatever has been renamed since.
 */
export const CommandIDs = {
  /** `{name}`: select the tier in the sidebar. */
  reveal: 'tierlab:reveal',
  /** `{name}`: show its page. */
  show: 'tierlab:show',
  /** `{name}`: open its notebook, or its page if it has none. */
  open: 'tierlab:open',
  /** `{name}`: show its folder in the file browser. */
  openFolder: 'tierlab:open-folder',
  /** `{name}`: put its name on the clipboard. */
  copyName: 'tierlab:copy-name',
  /** `{parent}`: ask for a new child, create it, and open it. */
  newChild: 'tierlab:new-child',
  /** Ask for a title, and keep the active cell's outputs as a highlight of the notebook's tier. */
  keepHighlight: 'tierlab:keep-highlight',
  /** `{name}`: ask for a new sibling, filled with its fields. */
  duplicate: 'tierlab:duplicate',
  /** `{query}`: show a search of the whole project as a table. */
  showTable: 'tierlab:show-table',
  /** `{name}`: ask for a new identifier, and rename it. */
  rename: 'tierlab:rename',
  /** `{name, parent?}`: ask for a new parent, and move it there. */
  move: 'tierlab:move',
  /** `{name}`: put it in the trash, and offer to undo that. */
  trash: 'tierlab:trash',
  showTrash: 'tierlab:show-trash',
  emptyTrash: 'tierlab:empty-trash',
  /** `{parent}`: preview a spreadsheet, and import its rows as children. */
  import: 'tierlab:import',
  /** `{name, level?, query?, sort?, descending?, columns?}`: download its children, or those descendants, as a sheet. */
  export: 'tierlab:export',
  /** `{name}`: download it, and all under it, as one HTML file. */
  report: 'tierlab:report',
  showBrowser: 'tierlab:show-browser',
  /** `{query?}`: go to the sidebar's search box. */
  search: 'tierlab:search',
  goTo: 'tierlab:go-to',
  collapseAll: 'tierlab:collapse-all'
} as const;

/**
 * `{path}`, from the server's root: open a file of pyGSTi's in its viewer, and any other as JupyterLab would.
 * It needs its argument, so it is not among the `CommandIDs`, which fill the palette.
 */
export const OPEN_FILE_COMMAND = 'tierlab:open-file';

export type { IResource, IResourceState } from './data/tokens';

export type ITierStore = IStore;

export const ITierStore = new Token<ITierStore>(
  'tierlab:ITierStore',
  "The project's tiers, kept current with the files on disk."
);

/** What every view works with. React components get it from `useLab()`. */
export interface ITierLab {
  readonly store: ITierStore;
  readonly commands: CommandRegistry;
  readonly rendermime: IRenderMimeRegistry;
  readonly trans: TranslationBundle;
  /** The tier that was last selected, shown or opened. Commands that are given no tier fall back on it. */
  current: string | null;
}

export const ITierLab = new Token<ITierLab>('tierlab:ITierLab', "What tierlab's views work with.");

export interface ITierProps {
  tier: TierDetail;
  level: Level;
  project: OpenProject;
}

export interface ITierSection {
  id: string;
  /** Sections stand in this order. The description and fields are 10, and the children 40. */
  rank: number;
  /** Use `React.lazy`, so that its code loads only when a page is shown. It may render nothing. */
  component: ComponentType<ITierProps>;
}

export interface ITierPage {
  readonly sections: readonly ITierSection[];
  readonly sectionsChanged: ISignal<ITierPage, void>;
  addSection(section: ITierSection): IDisposable;
}

export const ITierPage = new Token<ITierPage>(
  'tierlab:ITierPage',
  "Add a section to every tier's page."
);
