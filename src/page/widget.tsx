import React, { lazy } from 'react';
import type { ITierLab, ITierPage } from '../tokens';
import { tierIcon } from '../ui/icons';
import { byName, Target, targetOf } from '../ui/references';
import { TabWidget } from '../ui/TabWidget';

const Page = lazy(() => import('./Page'));

/** The one tab in which tiers' pages are shown. */
export class TierPageWidget extends TabWidget {
  /** The tier on show, as it is called now. */
  tier: Target = byName('');

  constructor(lab: ITierLab, page: ITierPage) {
    super(lab, () => (
      <Page
        key={this._visits}
        target={this._asked}
        onChange={this._onChange}
        sections={page.sections}
      />
    ));
    this.id = 'tierlab-page';
    this.title.icon = tierIcon;
    page.sectionsChanged.connect(this.update, this);
  }

  /** The tier that is on show already stays as it is, with all that is being typed. */
  visit(target: Target): void {
    if (target.ref !== this.tier.ref) {
      this._visits++;
      this._asked = target;
      this.node.scrollTop = 0;
      this._onChange(target);
      this.update();
    }
  }

  private readonly _onChange = (tier: Target): void => {
    this.tier = targetOf(tier); // First, as the tree reads it when the title changes.
    this.title.label = this.title.caption = tier.name;
  };

  private _asked = this.tier;
  private _visits = 0;
}
