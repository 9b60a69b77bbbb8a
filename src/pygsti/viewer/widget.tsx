import type { IDocumentManager } from '@jupyterlab/docmanager';
import { ABCWidgetFactory, DocumentRegistry, DocumentWidget } from '@jupyterlab/docregistry';
import { spreadsheetIcon } from '@jupyterlab/ui-components';
import { ISignal, Signal } from '@lumino/signaling';
import React, { lazy } from 'react';
import type { ITierLab } from '../../tokens';
import { LabWidget } from '../../ui/LabWidget';
import { EMPTY_MODEL, forbidWriting } from './context';
import type { Reading } from './messages';

export const FACTORY = 'pyGSTi Viewer';

const Viewer = lazy(() => import('./Viewer'));

export class ViewerWidget extends LabWidget {
  constructor(
    lab: ITierLab,
    readonly documents: IDocumentManager,
    readonly context: DocumentRegistry.Context
  ) {
    super(lab, () => <Viewer widget={this} reading={this._reading} />);
    this.addClass('tl-Gst');
    this.node.tabIndex = -1;
  }

  get reading(): Reading {
    return this._reading;
  }

  set reading(reading: Reading) {
    this._reading = reading;
    this._readingChanged.emit();
    this.update();
  }

  get readingChanged(): ISignal<this, void> {
    return this._readingChanged;
  }

  private _reading: Reading = {};
  private readonly _readingChanged = new Signal<this, void>(this);
}

export type ViewerDocument = DocumentWidget<ViewerWidget>;

export class ViewerFactory extends ABCWidgetFactory<ViewerDocument> {
  constructor(
    private readonly _lab: ITierLab,
    private readonly _documents: IDocumentManager
  ) {
    super({
      name: FACTORY,
      label: _lab.trans.__('pyGSTi Viewer'),
      modelName: EMPTY_MODEL,
      fileTypes: ['text'],
      readOnly: true
    });
  }

  protected createNewWidget(context: DocumentRegistry.Context): ViewerDocument {
    forbidWriting(context, this._lab.trans);
    const content = new ViewerWidget(this._lab, this._documents, context);
    const widget = new DocumentWidget({ content, context });
    widget.title.icon = spreadsheetIcon;
    // It would only say that the file is read-only, which is true of the viewer alone.
    widget.toolbar.hide();
    return widget;
  }
}
