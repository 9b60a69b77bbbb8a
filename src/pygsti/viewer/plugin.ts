import { ILayoutRestorer, JupyterFrontEndPlugin } from '@jupyterlab/application';
import { WidgetTracker } from '@jupyterlab/apputils';
import { IDocumentManager } from '@jupyterlab/docmanager';
import { ITierLab, OPEN_FILE_COMMAND } from '../../tokens';
import { EmptyModelFactory } from './context';
import type { Reading } from './messages';
import { FACTORY, ViewerDocument, ViewerFactory } from './widget';

export const gstPlugin: JupyterFrontEndPlugin<void> = {
  id: 'tierlab:gst',
  description: "Shows pyGSTi's data sets, circuits and models.",
  autoStart: true,
  requires: [ITierLab, IDocumentManager],
  optional: [ILayoutRestorer],
  activate: (app, lab: ITierLab, documents: IDocumentManager, restorer: ILayoutRestorer | null) => {
    const tracker = new WidgetTracker<ViewerDocument>({ namespace: 'tierlab-gst' });
    const factory = new ViewerFactory(lab, documents);
    factory.widgetCreated.connect((_, widget) => {
      const save = () => void tracker.save(widget);
      widget.context.pathChanged.connect(save);
      widget.content.readingChanged.connect(save);
      void tracker.add(widget);
    });
    app.docRegistry.addModelFactory(new EmptyModelFactory());
    app.docRegistry.addWidgetFactory(factory);

    const isOurs = async (path: string) =>
      /\.txt$/i.test(path) && (await import('./download')).isRecognized(documents.services, path);

    app.commands.addCommand(OPEN_FILE_COMMAND, {
      label: lab.trans.__('Open File'),
      describedBy: {
        args: {
          type: 'object',
          required: ['path'],
          properties: {
            path: { type: 'string', description: lab.trans.__("From the server's root.") },
            reading: {
              type: 'object',
              description: lab.trans.__("The pyGSTi viewer's choices, when its tab is restored.")
            }
          }
        }
      },
      execute: async ({ path, reading }) => {
        if (typeof path !== 'string') {
          throw new TypeError(`${OPEN_FILE_COMMAND} needs a path.`);
        }
        if (!reading && !(await isOurs(path))) {
          return documents.openOrReveal(path);
        }
        const widget = await app.commands.execute('docmanager:open', { path, factory: FACTORY });
        if (reading && widget) {
          (widget as ViewerDocument).content.reading = reading as Reading;
        }
        return widget;
      }
    });
    void restorer?.restore(tracker, {
      command: OPEN_FILE_COMMAND,
      args: ({ context, content }) => ({ path: context.path, reading: content.reading }),
      name: ({ context }) => context.path
    });
  }
};
