import { ILabShell, ILayoutRestorer, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { WidgetTracker } from '@jupyterlab/apputils';
import { DisposableDelegate, IDisposable } from '@lumino/disposable';
import { Signal } from '@lumino/signaling';
import { lazy } from 'react';
import { CommandIDs, ITierLab, ITierPage, ITierSection } from '../tokens';
import { bringForward } from '../ui/bringForward';
import { tierIcon } from '../ui/icons';
import { byName, resolved, Target } from '../ui/references';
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
  optional: [ILabShell, ILayoutRestorer],
  activate: (app, lab: ITierLab, labShell: ILabShell | null, restorer: ILayoutRestorer | null) => {
    const page = new Sections();
    page.addSection({ id: 'overview', rank: 10, component: lazy(() => import('./Overview')) });

    const tracker = new WidgetTracker<TierPageWidget>({ namespace: 'tierlab-page' });
    let latest: Target | undefined;
    addTierCommand(lab, CommandIDs.show, {
      label: lab.trans.__('Show Tier Page'),
      labelFor: name => lab.trans.__('Show Page of %1', name),
      icon: tierIcon,
      execute: async (given, args) => {
        latest = given;
        // One workspace serves every project, so the page that it kept may be another's.
        const isForeign =
          args.isRestored &&
          !(await lab.store.get('tier/whereabouts', { name: given.ref }).catch(() => null));
        const target = await resolved(lab, isForeign ? byName(given.name) : given);
        if (latest !== given) {
          return;
        }
        const open = tracker.find(() => true);
        const widget = open ?? new TierPageWidget(lab, page);
        widget.visit(target);
        widget.returnsFocus = args.keepFocus === true;
        if (!open) {
          // Notebook 7 has room for one document only, so there the page stands beside it.
          app.shell.add(widget, labShell ? 'main' : 'right', { activate: false });
        }
        bringForward(app.shell, widget);
        lab.current = target.name;
        await (open ? tracker.save(widget) : tracker.add(widget));
      }
    });
    void restorer?.restore(tracker, {
      command: CommandIDs.show,
      args: widget => ({ ...widget.tier, isRestored: true }),
      name: () => 'page'
    });
    return page;
  }
};
