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
      labelFor: name => lab.trans.__('Import Spreadsheet into %1…', name),
      icon: fileUploadIcon,
      argument: 'parent',
      execute: async parent => (await import('./ImportDialog')).askForSheet(lab, parent)
    });
    addTierCommand(lab, CommandIDs.export, {
      label: lab.trans.__('Export Spreadsheet…'),
      labelFor: name => lab.trans.__('Export Spreadsheet of %1…', name),
      icon: downloadIcon,
      execute: async (target, args) => (await import('./downloads')).askForFormat(lab, target, args)
    });
    addTierCommand(lab, CommandIDs.report, {
      label: lab.trans.__('Save Report'),
      labelFor: name => lab.trans.__('Save Report on %1', name),
      icon: html5Icon,
      execute: async target => (await import('./downloads')).saveReport(lab, target)
    });
  }
};
