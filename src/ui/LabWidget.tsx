import { ReactWidget } from '@jupyterlab/ui-components';
import type { Message } from '@lumino/messaging';
import React, { Component, ReactNode, Suspense } from 'react';
import { messageOf } from '../data/client';
import type { ITierLab } from '../tokens';
import { LabContext } from './context';

/** Keeps one view's fault, or code that failed to load, from blanking the rest. */
export class Boundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  static override contextType = LabContext;
  declare context: ITierLab;
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    return this.state.error ? (
      <p className="tl-Notice jp-mod-error" role="alert">
        {this.context.trans.__(
          'This could not be shown: %1. Reload the page.',
          messageOf(this.state.error)
        )}
      </p>
    ) : (
      <Suspense>{this.props.children}</Suspense>
    );
  }
}

const CLICK_EVENTS = ['mousedown', 'click'] as const;

function ignoreRepeat(event: MouseEvent): void {
  if (event.detail > 1) {
    event.preventDefault();
    event.stopImmediatePropagation();
  } else {
    CLICK_EVENTS.forEach(type => document.removeEventListener(type, ignoreRepeat, true));
  }
}

/** A double click on a button does its work once. Else the second would hit whatever had come under the pointer. */
function ignoreSecondClick({ target }: MouseEvent): void {
  const button = (target as Element).closest('button, jp-button');
  if (button && !button.closest('[data-repeats]')) {
    CLICK_EVENTS.forEach(type => document.addEventListener(type, ignoreRepeat, true));
  }
}

/** Hosts React components of ours. Nothing is rendered, and so no lazy code is loaded, until it is first seen. */
export class LabWidget extends ReactWidget {
  constructor(
    protected readonly lab: ITierLab,
    private readonly _content: () => ReactNode
  ) {
    super();
    this.addClass('tl-Root');
    this.node.addEventListener('click', ignoreSecondClick, true);
  }

  protected override onAfterShow(message: Message): void {
    super.onAfterShow(message);
    this.update();
  }

  protected render(): JSX.Element {
    this._wasSeen ||= this.isVisible;
    return (
      <LabContext.Provider value={this.lab}>
        <Boundary>{this._wasSeen && this._content()}</Boundary>
      </LabContext.Provider>
    );
  }

  private _wasSeen = false;
}
