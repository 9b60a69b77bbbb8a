import { LabWidget } from './LabWidget';

/** A view in a tab of its own. */
export class TabWidget extends LabWidget {
  /** Whether focus goes back to where it was when the tab is next brought forward. */
  returnsFocus = false;

  constructor(...args: ConstructorParameters<typeof LabWidget>) {
    super(...args);
    this.addClass('tl-PageWidget');
    this.node.tabIndex = -1;
    this.title.closable = true;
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
}
