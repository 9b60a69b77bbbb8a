/** Windows does not move a folder that a kernel runs in. These name such kernels, and shut them down if asked. */
import { PathExt } from '@jupyterlab/coreutils';
import type { Session } from '@jupyterlab/services';
import { ApiError } from '../data/client';
import type { ITierLab } from '../tokens';
import { openProject } from '../ui/tierCommand';

export interface IKernels {
  /** It names their notebooks and consoles, and says what shutting down costs. */
  message: string;
  shutDown(): Promise<unknown>;
}

/** The kernels in the folder that this refusal is about. Null if there are none, or it is about something else. */
export async function kernelsInTheWay(
  lab: ITierLab,
  sessions: Session.IManager,
  error: unknown
): Promise<IKernels | null> {
  if (!(error instanceof ApiError) || !error.inUse) {
    return null;
  }
  const [{ path }] = await Promise.all([openProject(lab), sessions.refreshRunning()]);
  const folder = `${PathExt.join(path ?? '', error.inUse)}/`;
  const found = [...sessions.running()].filter(one => one.path.startsWith(folder));
  if (path === null || !found.length) {
    return null;
  }
  const message = lab.trans._n(
    'The kernel of %2 runs in %3, so Windows does not move that folder. Shutting it down loses its variables.',
    'The kernels of %2 run in %3, so Windows does not move that folder. Shutting them down loses their variables.',
    found.length,
    found.map(one => one.name || PathExt.basename(one.path)).join(', '),
    PathExt.basename(error.inUse)
  );
  return { message, shutDown: () => Promise.all(found.map(({ id }) => sessions.shutdown(id))) };
}
