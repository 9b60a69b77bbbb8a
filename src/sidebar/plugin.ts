import { ILayoutRestorer, JupyterFrontEnd, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { DocumentWidget } from '@jupyterlab/docregistry';
import { IDefaultFileBrowser } from '@jupyterlab/filebrowser';
import { ILauncher } from '@jupyterlab/launcher';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { IStateDB } from '@jupyterlab/statedb';
import { collapseAllIcon, searchIcon } from '@jupyterlab/ui-components';
import { Debouncer } from '@lumino/polling';
import { IMoves } from '../data/tokens';
import { TierPageWidget } from '../page/widget';
import { CommandIDs, ITierLab } from '../tokens';
import { bringForward } from '../ui/bringForward';
import { tierIcon } from '../ui/icons';
import { Model } from '../ui/model';
import { resolved } from '../ui/references';
import { addTierCommand } from '../ui/tierCommand';
import { ITreeState, TreeModel } from './model';
import { BrowserWidget } from './widget';

const PLUGIN_ID = 'tierlab:browser';
const NO_ARGUMENTS = { args: { type: 'object', properties: {} } };

/** Keep what is expanded and selected across reloads. Gives whether anything was kept. */
async function remember(model: TreeModel, state: IStateDB, lab: ITierLab): Promise<boolean> {
  const [{ project }, saved] = await Promise.all([
    lab.store.get('project', {}),
    state.fetch(PLUGIN_ID)
  ]);
  if (saved) {
    model.state = saved as unknown as ITreeState;
  }
  const saver = new Debouncer(() => state.save(PLUGIN_ID, { ...model.state }), 100);
  let last = JSON.stringify(model.state);
  model.changed.connect(() => {
    if (last !== (last = JSON.stringify(model.state))) {
      void saver.invoke();
    }
  });
  return !!saved || !project;
}

/** Select the tier whose notebook or page is in front. */
function follow(app: JupyterFrontEnd, lab: ITierLab, model: TreeModel, isOn: () => boolean): void {
  const reveal = async () => {
    const widget = app.shell.currentWidget;
    let tier = widget instanceof TierPageWidget ? widget.tier : null;
    if (widget instanceof DocumentWidget && widget.context.path.endsWith('.ipynb')) {
      tier = (await lab.store.get('tier/reference', { notebook: widget.context.path })).tier;
    }
    if (tier && widget === app.shell.currentWidget) {
      lab.current = tier.name;
      if (isOn() && tier.ref !== model.selected?.ref) {
        await model.reveal(tier.ref);
      }
    }
  };
  let title: JupyterFrontEnd.IShell['title'] | undefined;
  // With no project open, or a tier that is gone, there is nothing to follow.
  const onChange = () => void reveal().catch(() => undefined);
  const onCurrentChanged = () => {
    title?.changed.disconnect(onChange);
    title =
      app.shell.currentWidget instanceof TierPageWidget ? app.shell.currentWidget.title : undefined;
    title?.changed.connect(onChange);
    onChange();
  };
  app.shell.currentChanged?.connect(onCurrentChanged);
  onCurrentChanged();
}

export const browserPlugin: JupyterFrontEndPlugin<void> = {
  id: PLUGIN_ID,
  description: 'Shows the tree of tiers in the sidebar.',
  autoStart: true,
  requires: [ITierLab],
  optional: [ILayoutRestorer, IStateDB, ISettingRegistry, IDefaultFileBrowser, ILauncher, IMoves],
  activate: (
    app,
    lab: ITierLab,
    restorer: ILayoutRestorer | null,
    state: IStateDB | null,
    settingRegistry: ISettingRegistry | null,
    files: IDefaultFileBrowser | null,
    launcher: ILauncher | null,
    moves: IMoves | null
  ) => {
    const { commands, trans } = lab;
    const model = new TreeModel(lab.store);
    const search = new Model({ text: '', wantsFocus: false });
    const widget = new BrowserWidget(lab, model, search, () => files?.model.path ?? '');
    app.shell.add(widget, 'left', { rank: 150 });
    restorer?.add(widget, widget.id);
    moves?.follow(() => ({ arrive: () => model.followSelected() }));
    let selected: string | undefined;
    model.changed.connect(() => {
      const row = model.selected?.ref === selected ? undefined : model.selectedRow;
      if (row) {
        [lab.current, selected] = [row.name, row.ref];
      }
    });

    const show = () => bringForward(app.shell, widget);
    commands.addCommand(CommandIDs.showBrowser, {
      label: args => (args.isLauncher ? trans.__('Tiers') : trans.__('Show Tiers')),
      caption: trans.__('Browse, open or create a tierlab project'),
      icon: tierIcon,
      describedBy: NO_ARGUMENTS,
      execute: show
    });
    commands.addCommand(CommandIDs.search, {
      label: trans.__('Search Tiers'),
      icon: searchIcon,
      describedBy: { args: { type: 'object', properties: { query: { type: 'string' } } } },
      execute: ({ query }) => {
        show();
        search.update({ wantsFocus: true, ...(typeof query === 'string' && { text: query }) });
      }
    });
    commands.addCommand(CommandIDs.collapseAll, {
      label: trans.__('Collapse All Tiers'),
      icon: collapseAllIcon,
      describedBy: NO_ARGUMENTS,
      execute: () => model.collapseAll()
    });
    addTierCommand(lab, CommandIDs.reveal, {
      label: trans.__('Reveal Tier in Sidebar'),
      execute: async target => {
        search.update({ text: '' });
        await model
          .reveal(target.ref)
          .catch(async () => model.reveal((await resolved(lab, target)).ref));
        show();
      }
    });
    launcher?.add({
      command: CommandIDs.showBrowser,
      args: { isLauncher: true },
      category: trans.__('Other'),
      rank: 0
    });

    void app.restored
      .then(async () => {
        const settings = await settingRegistry?.load(PLUGIN_ID);
        follow(app, lab, model, () => settings?.composite.followActiveNotebook !== false);
        // The first time that a project is opened, show where it is.
        if (state && !(await remember(model, state, lab)) && restorer) {
          await state.save(PLUGIN_ID, { ...model.state });
          show();
        }
      })
      .catch(() => undefined); // The sidebar itself says why the server did not answer.
  }
};
