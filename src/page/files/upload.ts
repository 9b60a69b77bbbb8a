import { Dialog, Notification, showDialog } from '@jupyterlab/apputils';
import type { TranslationBundle } from '@jupyterlab/translation';
import { ApiError, messageOf } from '../../data/client';
import type { ITierLab } from '../../tokens';
import { showList } from '../../ui/dialog';
import type { Target } from '../../ui/references';
import type { IIncomingFile } from './dropping';
import { showProgress } from './Progress';
import { IfTaken, transfer } from './transfer';

const FAILURES_LISTED = 10;

/** Gives a function that asks what to do about a name that is taken, unless told "the same for all". */
function clashResolver(trans: TranslationBundle, name: string, isOneOfMany: boolean) {
  let forAll: IfTaken | undefined;
  return async (path: string): Promise<IfTaken> => {
    if (forAll) {
      return forAll;
    }
    const { button, isChecked } = await showDialog({
      title: trans.__('%1 already has %2', name, path),
      body: trans.__('Replacing it cannot be undone. “Keep both” adds a number to the new one.'),
      checkbox: isOneOfMany ? { label: trans.__('The same for all') } : undefined,
      buttons: [
        Dialog.cancelButton({ label: trans.__('Skip') }),
        Dialog.warnButton({ label: trans.__('Replace'), actions: ['replace'] }),
        Dialog.okButton({ label: trans.__('Keep both'), actions: ['keep-both'] })
      ]
    });
    const choice = (button.actions[0] ?? 'refuse') as IfTaken;
    forAll = isChecked ? choice : undefined;
    return choice;
  };
}

function showFailures(trans: TranslationBundle, failures: string[], untried: number): void {
  const listed = failures.slice(0, FAILURES_LISTED);
  const count = failures.length + untried;
  showList(
    trans._n('%1 file was not uploaded', '%1 files were not uploaded', count),
    count > listed.length ? [...listed, trans.__('And %1 more.', count - listed.length)] : listed
  );
}

/** Send the files one after another. One that fails does not stop the rest, unless the server is at fault. */
export async function upload(
  { store, trans }: ITierLab,
  { name, ref }: Target,
  folder: string,
  files: readonly IIncomingFile[]
): Promise<void> {
  const cancelling = new AbortController();
  const total = files.reduce((sum, { file }) => sum + file.size, 0);
  const report = (sent: number) => showProgress(cancelling, { name, sent, total });
  report(0);
  const warnOfLeaving = (event: Event) => event.preventDefault();
  window.addEventListener('beforeunload', warnOfLeaving);

  const resolveClash = clashResolver(trans, name, files.length > 1);
  const failures: string[] = [];
  let [bytesBefore, saved, untried] = [0, 0, 0];
  for (const [index, { path, file }] of files.entries()) {
    const target = folder ? `${folder}/${path}` : path;
    try {
      const savedAs = await transfer(store, {
        name: ref,
        path: target,
        file,
        signal: cancelling.signal,
        resolveClash: () => resolveClash(target),
        onProgress: bytes => report(bytesBefore + bytes)
      });
      saved += Number(savedAs !== null);
    } catch (error) {
      failures.push(`${path}: ${messageOf(error)}`);
      if (error instanceof ApiError && error.isPassing) {
        untried = files.length - index - 1;
        break;
      }
    }
    bytesBefore += file.size;
    if (cancelling.signal.aborted) {
      break;
    }
  }

  window.removeEventListener('beforeunload', warnOfLeaving);
  showProgress(cancelling, null);
  const now = await store.get('tier/whereabouts', { name: ref }).catch(() => null);
  const outcome =
    saved === files.length
      ? trans._n('Uploaded %1 file to %2.', 'Uploaded %1 files to %2.', saved, now?.name ?? name)
      : trans.__('Uploaded %1 of %2 to %3.', saved, files.length, now?.name ?? name);
  Notification.emit(outcome, saved === files.length ? 'success' : 'info', { autoClose: 5000 });
  if (failures.length > 0) {
    showFailures(trans, failures, untried);
  }
}
