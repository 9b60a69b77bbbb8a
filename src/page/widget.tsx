import React, { lazy } from 'react';
import type { ITierLab, ITierPage } from '../tokens';
import { tierIcon } from '../ui/icons';
import { LabWidget } from '../ui/LabWidget';

const Page = lazy(() => import('./Page'));

/** The one tab in which tiers' pages are shown. */
export class TierPageWidget extends LabWidget {
  /** Whether focus goes back to where it was when the tab is next brought forward. */
  returnsFocus = false;

  constructor(lab: ITierLab, page: ITierPage) {
    super(lab, () => <Page key={this._visits} name={this._name} sections={page.sections} />);
    this.id = 'tierlab-page';
    this.addClass('tl-PageWidget');
    this.node.tabIndex = -1;
    this.title.icon = tierIcon;
    this.title.closable = true;
    page.sectionsChanged.connect(this.update, this);
  }

  get name(): string {
    return this._name;
  }

  set name(name: string) {
    if (name !== this._name) {
      this._visits++;
      this.node.scrollTop = 0;
      this.follow(name);
    }
  }

  /** Go on showing the same tier under its new name, with all that is being typed. */
  follow(name: string): void {
    this._name = name; // First, as the tree reads it when the title changes.
    this.title.label = this.title.caption = name;
    this.update();
  }

  /** The shell learns which tab is current from focus, so it is always taken, if only for a moment. */
  protected override onActivateRequest(): void {
    const before = document.activeElement as HTMLElement | null;
    if (!this.node.contains(before)) {
      this.node.focus({ preventScroll: true });
      if (this.returnsFocus) {
        before?.focus({ preventScroll: true });
      }
    }
    this.returnsFocus = false;
  }

  protected override onCloseRequest(): void {
    this.dispose();
  }

  private _name = '';
  private _visits = 0;
}
