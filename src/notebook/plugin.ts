import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ITierLab } from '../tokens';
import { MIME_TYPES, OutputRenderer } from './renderer';

export const outputsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:outputs',
  description: "Shows a tier's header and meta editors in notebooks.",
  autoStart: true,
  requires: [ITierLab],
  activate: (_, lab: ITierLab) => {
    lab.rendermime.addFactory(
      {
        // An output gives only a name and keys, and they are shown as text. So an untrusted notebook may use it.
        safe: true,
        mimeTypes: MIME_TYPES,
        createRenderer: options => new OutputRenderer(lab, options)
      },
      0
    );
  }
};
