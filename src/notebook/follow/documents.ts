import { PathExt } from '@jupyterlab/coreutils';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { ServiceManager } from '@jupyterlab/services';
import type { OpenDocument } from '../../data/generated';
import type { IFollowing, IMoves } from '../../data/tokens';
import { FollowedDocument } from './document';

/** A trashed document gives up its path, so that a new tier of that name gets a tab and a kernel of its own. */
function shownPath({ path, trashEntry }: OpenDocument, isTaken: (path: string) => boolean): string {
  const extension = PathExt.extname(path);
  const stem = path.slice(0, path.length - extension.length);
  for (let number = 1; trashEntry; number++) {
    const candidate = `${stem} (in trash${number > 1 ? ` ${number}` : ''})${extension}`;
    if (!isTaken(candidate)) {
      return candidate;
    }
  }
  return path;
}

function hasGone(sent: OpenDocument, arrival: OpenDocument): boolean {
  return (
    sent.path !== arrival.path ||
    sent.trashEntry !== arrival.trashEntry ||
    sent.digest !== arrival.digest
  );
}

/** Makes open documents follow their files. The server does the same for kernels' sessions. */
export class OpenDocuments {
  constructor(
    private readonly _services: ServiceManager.IManager,
    private readonly _moves: IMoves
  ) {
    _moves.follow(() => this._followTabs());
  }

  add(context: DocumentRegistry.Context): FollowedDocument {
    if (!this._open.has(context)) {
      this._open.set(context, new FollowedDocument(context, this._services.contents, this._moves));
      context.disposed.connect(() => this._open.delete(context));
    }
    return this._open.get(context)!;
  }

  private _isOpen(path: string, except?: FollowedDocument): boolean {
    return [...this._open.values()].some(one => one !== except && one.context.path === path);
  }

  private _followTabs(): IFollowing {
    const open = [...this._open.values()];
    const sent = open.map(document => document.describe());
    const arrive = async (_: unknown, arrivals: OpenDocument[]) => {
      const gone = open
        .map((document, index) => ({ document, from: sent[index], to: arrivals[index] }))
        .filter(({ document, from, to }) => !document.context.isDisposed && hasGone(from, to));
      const arrived = await Promise.all(
        gone.map(async one => ({ ...one, model: await one.document.prepare(one.from, one.to) }))
      );
      for (const { document, to, model } of arrived) {
        document.showAt(
          shownPath(to, path => this._isOpen(path, document)),
          model
        );
      }
    };
    return { documents: sent, arrive };
  }

  private readonly _open = new Map<DocumentRegistry.Context, FollowedDocument>();
}
