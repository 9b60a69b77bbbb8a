import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { downloadIcon, fileUploadIcon, html5Icon } from '@jupyterlab/ui-components';
import { CommandIDs, ITierLab } from '../../tokens';
import { addTierCommand } from '../../ui/tierCommand';

export const sheetsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:sheets',
  description: 'Imports and exports spreadsheets, and saves reports.',
  autoStart: true,
  requires: [ITierLab],
  activate: (_, lab: ITierLab) => {
    addTierCommand(lab, CommandIDs.import, {
      label: lab.trans.__('Import Spreadsheet…'),
      icon: fileUploadIcon,
      argument: 'parent',
      execute: async parent => (await import('./ImportDialog')).askForSheet(lab, parent)
    });
    addTierCommand(lab, CommandIDs.export, {
      label: lab.trans.__('Export Spreadsheet…'),
      icon: downloadIcon,
      execute: async (name, args) => (await import('./downloads')).askForFormat(lab, name, args)
    });
    addTierCommand(lab, CommandIDs.report, {
      label: lab.trans.__('Save Report'),
      icon: html5Icon,
      execute: async name => (await import('./downloads')).saveReport(lab, name)
    });
  }
};
