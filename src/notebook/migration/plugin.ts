import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { Notification } from '@jupyterlab/apputils';
import { NotebookActions } from '@jupyterlab/notebook';
import { ITierLab } from '../../tokens';

/** The kernel cannot say this itself, since the failing import may come before any of tierlab's. */
export const migrationPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:migration',
  description: 'Says what to do when a notebook still imports Cassini.',
  autoStart: true,
  requires: [ITierLab],
  activate: (_, { trans }: ITierLab) => {
    NotebookActions.executed.connect((_, { cell, error }) => {
      const missing = error?.errorName === 'ModuleNotFoundError' ? error.errorValue : '';
      const isOfCassini02 =
        missing.includes("'project'") &&
        /^from project import project/m.test(cell.model.sharedModel.source);
      if (missing.includes("'cassini'") || isOfCassini02) {
        Notification.warning(
          trans.__(
            'This notebook was written for Cassini. Close it, and run "tierlab migrate" in the project\'s folder.'
          ),
          { autoClose: 20_000 }
        );
      }
    });
  }
};
