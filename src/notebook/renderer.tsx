import type { IRenderMime } from '@jupyterlab/rendermime-interfaces';
import { Widget } from '@lumino/widgets';
import React, { lazy } from 'react';
import type { ITierLab } from '../tokens';
import { isSaveKey } from '../ui/keys';
import { LabWidget } from '../ui/LabWidget';
import type { Target } from '../ui/references';
import { pathChanges } from './follow/document';

const Output = lazy(() => import('./Output'));

const HEADER_TYPES = ['application/vnd.tierlab.header+json', 'application/cassini.header+json'];
const EDITOR_TYPES = [
  'application/vnd.tierlab.metaeditor+json',
  'application/cassini.metaeditor+json'
];
export const MIME_TYPES = [...HEADER_TYPES, ...EDITOR_TYPES];

/** Shows `gui.header()` and `gui.meta_editor()`. It reads from the store, and so needs no kernel. */
export class OutputRenderer extends LabWidget implements IRenderMime.IRenderer {
  constructor(
    lab: ITierLab,
    private readonly _options: IRenderMime.IRendererOptions
  ) {
    super(lab, () => {
      // A renderer is not told its notebook, but the resolver of its relative links knows the path.
      const notebookPath = (this._options.resolver as { path?: string } | null)?.path ?? '';
      return this._payload && <Output {...this._payload} notebookPath={notebookPath} />;
    });
    this.addClass('tl-Output');
    // Else a key pressed on a button or a menu here would run one of the notebook's commands, such as D D.
    // Those are bound to whatever has the focus, so a mark further up would come too late.
    this.node.addEventListener('focusin', ({ target }) =>
      (target as Element).setAttribute('data-lm-suppress-shortcuts', 'true')
    );
    this.node.addEventListener('keydown', event => {
      if (isSaveKey(event)) {
        event.preventDefault();
        void lab.commands.execute('docmanager:save');
      }
    });
    pathChanges.connect(this.update, this);
  }

  async renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    const { tier, values } = (model.data[this._options.mimeType] ?? {}) as {
      tier?: unknown;
      values?: unknown;
    };
    const { ref } = (model.metadata[this._options.mimeType] ?? {}) as { ref?: unknown };
    const keys = [values].flat().filter(key => typeof key === 'string');
    this._payload = {
      named:
        typeof tier === 'string'
          ? { name: tier, ref: typeof ref === 'string' ? ref : tier }
          : undefined,
      keys: EDITOR_TYPES.includes(this._options.mimeType) ? [...new Set(keys)] : undefined
    };
    this.update();
  }

  /** A notebook takes cells out of the document as it scrolls, and what is being typed in them must outlast that. */
  protected override onBeforeDetach(): void {}

  override dispose(): void {
    super.onBeforeDetach(Widget.Msg.BeforeDetach);
    super.dispose();
  }

  private _payload: { named?: Target; keys?: string[] } | null = null;
}
