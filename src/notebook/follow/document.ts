import { PathExt } from '@jupyterlab/coreutils';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { INotebookModel } from '@jupyterlab/notebook';
import type { Contents } from '@jupyterlab/services';
import { Signal } from '@lumino/signaling';
import type { OpenDocument } from '../../data/generated';
import type { IMoves } from '../../data/tokens';
import { envCalls, renameEnvCalls } from './envLines';

/** Some open document has another path now. */
export const pathChanges = new Signal<object, void>({});

/** How a document's context hears that its file was renamed. */
interface IRenamable {
  _onFileChanged(sender: Contents.IManager, change: Contents.IChangedArgs): void;
}

/** An open document, which goes where its file goes. While that is in the trash, it is never saved. */
export class FollowedDocument {
  trashEntry: string | null = null;
  readonly arrived: Signal<FollowedDocument, void> = new Signal(this);

  constructor(
    readonly context: DocumentRegistry.Context,
    private readonly _contents: Contents.IManager,
    private readonly _moves: IMoves
  ) {
    this._path = this._shownPath = context.path;
    context.pathChanged.connect(() => {
      pathChanges.emit();
      void this._onPathChanged();
    });

    // A hidden browser tab hears of no move, and yet it autosaves. That would bring the old file back.
    const save = context.save.bind(context);
    context.save = async () => {
      await _moves.catchUp();
      if (this.trashEntry) {
        // JupyterLab shows no dialog for an error of this name. The document's banner says why.
        throw Object.assign(new Error('Cancel'), { name: 'ModalCancelError' });
      }
      return save();
    };

    // Jupyter restarts a kernel in the folder that it was first started in, and fails if that is gone.
    const { sessionContext } = context;
    const restart = sessionContext.restartKernel.bind(sessionContext);
    sessionContext.restartKernel = async () => {
      const kernel = sessionContext.session?.kernel;
      const isStranded = kernel && kernel.id === this._strandedKernel;
      await (isStranded ? sessionContext.changeKernel({ name: kernel.name }) : restart());
    };
  }

  describe(): OpenDocument {
    const names = this._codeCells().flatMap(cell =>
      envCalls(cell.getSource()).map(call => call.name)
    );
    const model = this.context.contentsModel;
    return {
      path: this._path,
      trashEntry: this.trashEntry,
      digest: (model?.hash_algorithm === 'sha256' && model.hash) || '',
      envNames: [...new Set(names)]
    };
  }

  /** Take on all but the path, and give the file's model for `showAt`. */
  async prepare(sent: OpenDocument, arrival: OpenDocument): Promise<Partial<Contents.IModel>> {
    [this._path, this.trashEntry] = [arrival.path, arrival.trashEntry];
    const { model } = this.context;
    const renamed = new Map(sent.envNames.map((name, index) => [name, arrival.envNames[index]]));
    const wasDirty = model.dirty;
    // Ctrl+Z must not bring the old name back, which may be another tier's by now.
    this._codeCells().forEach(cell => cell.transact(() => renameEnvCalls(cell, renamed), false));
    model.dirty = wasDirty;

    const asked = this.trashEntry
      ? null
      : this._contents.get(arrival.path, { content: false, hash: true });
    const onDisk = await asked?.catch(() => null);
    if (onDisk && (onDisk.hash ?? arrival.digest).startsWith(arrival.digest)) {
      return onDisk;
    }
    // If more than the move has changed the file, JupyterLab must still ask before it overwrites that.
    return { ...this.context.contentsModel, ...(sent.digest && { hash: arrival.digest }) };
  }

  /** As if JupyterLab had renamed it, so that its tab, kernel session and outputs all follow. */
  showAt(path: string, model: Partial<Contents.IModel>): void {
    if (PathExt.dirname(path) !== PathExt.dirname(this._shownPath)) {
      this._strandedKernel = this.context.sessionContext.session?.kernel?.id;
    }
    this._shownPath = path;
    // The signal that JupyterLab uses would reach every document at the old path, and after a swap there are two.
    (this.context as unknown as IRenamable)._onFileChanged(this._contents, {
      type: 'rename',
      oldValue: { path: this.context.path },
      newValue: { ...model, path, name: PathExt.basename(path) }
    });
    this.arrived.emit();
  }

  /** The user renamed it. Or the server has followed a move first, and so moved the session. */
  private async _onPathChanged(): Promise<void> {
    if (this.context.path !== this._shownPath) {
      await this._moves.catchUp();
      if (this.context.path !== this._shownPath && !this.trashEntry) {
        this._path = this._shownPath = this.context.path;
      }
    }
  }

  /** A shared document's are changed by the server, once for all who have it open. */
  private _codeCells(): INotebookModel['sharedModel']['cells'] {
    const { sharedModel, collaborative } = this.context.model;
    const { cells = [] } = sharedModel as Partial<INotebookModel['sharedModel']>;
    return collaborative ? [] : cells.filter(cell => cell.cell_type === 'code');
  }

  /** Where its file is, or was until it was trashed. */
  private _path: string;
  private _shownPath: string;
  /** The id of a kernel that was started before the notebook changed folders. */
  private _strandedKernel: string | undefined;
}
