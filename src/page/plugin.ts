import { ILabShell, ILayoutRestorer, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { WidgetTracker } from '@jupyterlab/apputils';
import { DisposableDelegate, IDisposable } from '@lumino/disposable';
import { Signal } from '@lumino/signaling';
import { lazy } from 'react';
import { IMoves } from '../data/tokens';
import { CommandIDs, ITierLab, ITierPage, ITierSection } from '../tokens';
import { bringForward } from '../ui/bringForward';
import { tierIcon } from '../ui/icons';
import { presentName } from '../ui/presentName';
import { addTierCommand } from '../ui/tierCommand';
import { TierPageWidget } from './widget';

class Sections implements ITierPage {
  sections: readonly ITierSection[] = [];
  readonly sectionsChanged: Signal<ITierPage, void> = new Signal(this);

  addSection(section: ITierSection): IDisposable {
    this._set([...this.sections, section].sort((first, second) => first.rank - second.rank));
    return new DisposableDelegate(() => this._set(this.sections.filter(one => one !== section)));
  }

  private _set(sections: ITierSection[]): void {
    this.sections = sections;
    this.sectionsChanged.emit();
  }
}

export const pagePlugin: JupyterFrontEndPlugin<ITierPage> = {
  id: 'tierlab:page',
  description: "Shows a tier's page, without its notebook or a kernel.",
  autoStart: true,
  provides: ITierPage,
  requires: [ITierLab],
  optional: [ILabShell, ILayoutRestorer, IMoves],
  activate: (
    app,
    lab: ITierLab,
    labShell: ILabShell | null,
    restorer: ILayoutRestorer | null,
    moves: IMoves | null
  ) => {
    const page = new Sections();
    page.addSection({ id: 'overview', rank: 10, component: lazy(() => import('./Overview')) });

    const tracker = new WidgetTracker<TierPageWidget>({ namespace: 'tierlab-page' });
    const follow = async (widget: TierPageWidget, from: string, to: string) => {
      if (to !== from && widget.name === from && !widget.isDisposed) {
        widget.follow(to);
        lab.current = lab.current === from ? to : lab.current;
        await tracker.save(widget);
      }
    };
    moves?.follow(() => {
      const widget = tracker.find(() => true);
      const names = widget ? [widget.name] : [];
      return {
        names,
        // The log leaves out a tier that was in the trash, and has come back under another name.
        arrive: async ([now]) =>
          widget && follow(widget, names[0], await presentName(lab, now.name ?? names[0], false))
      };
    });
    addTierCommand(lab, CommandIDs.show, {
      label: lab.trans.__('Show Tier Page'),
      icon: tierIcon,
      execute: async (name, args) => {
        const open = tracker.find(() => true);
        const widget = open ?? new TierPageWidget(lab, page);
        widget.name = name;
        widget.returnsFocus = args.keepFocus === true;
        if (!open) {
          // Notebook 7 has room for one document only, so there the page stands beside it.
          app.shell.add(widget, labShell ? 'main' : 'right', { activate: false });
        }
        bringForward(app.shell, widget);
        lab.current = name;
        await (open ? tracker.save(widget) : tracker.add(widget));
        await follow(widget, name, await presentName(lab, name));
      }
    });
    void restorer?.restore(tracker, {
      command: CommandIDs.show,
      args: widget => ({ name: widget.name }),
      name: () => 'page'
    });
    return page;
  }
};
