import React, { lazy } from 'react';
import type { ITierLab, ITierPage } from '../tokens';
import { tierIcon } from '../ui/icons';
import { TabWidget } from '../ui/TabWidget';

const Page = lazy(() => import('./Page'));

/** The one tab in which tiers' pages are shown. */
export class TierPageWidget extends TabWidget {
  constructor(lab: ITierLab, page: ITierPage) {
    super(lab, () => <Page key={this._visits} name={this._name} sections={page.sections} />);
    this.id = 'tierlab-page';
    this.title.icon = tierIcon;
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

  private _name = '';
  private _visits = 0;
}
