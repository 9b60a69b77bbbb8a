/** A JupyterLab document that holds none of its file, and so must never be saved. */
import { Notification } from '@jupyterlab/apputils';
import { DocumentRegistry, TextModelFactory } from '@jupyterlab/docregistry';
import type { Contents } from '@jupyterlab/services';
import type { TranslationBundle } from '@jupyterlab/translation';

export const EMPTY_MODEL = 'tierlab-empty';

/** With no format, JupyterLab asks the server only for the file's name and date. */
export class EmptyModelFactory extends TextModelFactory {
  constructor() {
    super(false);
  }

  override get name(): string {
    return EMPTY_MODEL;
  }

  override get fileFormat(): Contents.FileFormat {
    return null;
  }
}

/**
 * JupyterLab heeds neither a read-only factory nor a read-only model when it saves: Save would empty the file, and
 * merely opening it would copy it to a checkpoint. Only viewers share this context, so its ways to write are shut.
 */
export function forbidWriting(context: DocumentRegistry.Context, trans: TranslationBundle): void {
  if (Object.hasOwn(context, 'save')) {
    return;
  }
  const refuse = async () => {
    Notification.info(
      trans.__('This viewer never writes. Use Export CSV, or Duplicate in the file browser.'),
      { autoClose: 6000 }
    );
    return false;
  };
  const inherited = Object.getPrototypeOf(context);
  context.model.readOnly = true;
  Object.defineProperties(context, {
    canSave: { value: false },
    contentsModel: {
      get() {
        const model: Contents.IModel | null = Reflect.get(inherited, 'contentsModel', context);
        return model && { ...model, writable: false };
      }
    },
    save: { value: refuse, writable: true }, // Following moves wraps it.
    saveAs: { value: refuse },
    // Asked for the list, the server makes a folder for them.
    listCheckpoints: { value: async () => [] },
    createCheckpoint: { value: refuse },
    restoreCheckpoint: { value: refuse }
  });
}
