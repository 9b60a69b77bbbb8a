import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IDocumentWidgetOpener } from '@jupyterlab/docmanager';
import { MoveFollower } from '../../data/follower';
import { IMoves } from '../../data/tokens';
import { ITierLab } from '../../tokens';
import { flagWhileTrashed } from './banner';
import { OpenDocuments } from './documents';

export const followPlugin: JupyterFrontEndPlugin<IMoves> = {
  id: 'tierlab:follow-moves',
  description: 'Makes open documents and views follow a tier that anybody moves or trashes.',
  autoStart: true,
  provides: IMoves,
  requires: [ITierLab, IDocumentWidgetOpener],
  activate: (app, lab: ITierLab, opener: IDocumentWidgetOpener) => {
    const moves = new MoveFollower(lab.store);
    const documents = new OpenDocuments(app.serviceManager, moves);
    opener.opened.connect((_, widget) => {
      // A document on another drive, such as a shared one, is not saved through this tab.
      if (widget.context.path === widget.context.localPath) {
        flagWhileTrashed(lab, widget, documents.add(widget.context));
      }
    });
    moves.follow(() => {
      const asked = lab.current;
      return {
        names: asked ? [asked] : [],
        arrive: ([now]) =>
          void (asked && lab.current === asked && (lab.current = now.name ?? asked))
      };
    });
    return moves;
  }
};
