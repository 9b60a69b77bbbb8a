import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { Widget } from '@lumino/widgets';

/** Show and focus it. Asked to activate a side panel that shows already, Notebook 7 would hide it. */
export function bringForward(shell: JupyterFrontEnd.IShell, widget: Widget): void {
  if (widget.isVisible) {
    widget.activate();
  } else {
    shell.activateById(widget.id);
  }
}
