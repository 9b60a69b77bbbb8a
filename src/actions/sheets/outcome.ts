/** Telling what an import did, with the way to take it back. */
import { Notification } from '@jupyterlab/apputils';
import { messageOf } from '../../data/client';
import type { SheetImported } from '../../data/generated';
import type { ITierLab } from '../../tokens';
import { once, showList } from '../../ui/dialog';
import type { Target } from '../../ui/references';
import { historyOf, IStep } from '../edits';

export function announce(
  lab: ITierLab,
  parent: Target,
  source: string,
  imported: SheetImported
): void {
  const { trans } = lab;
  const { record, created, changed } = imported;
  if (record === null) {
    Notification.info(trans.__('%1 already has these values. Nothing was changed.', parent.name), {
      autoClose: 5000
    });
    return;
  }
  const message = trans.__(
    'Imported into %1: %2 created, %3 changed.',
    parent.name,
    created.toLocaleString(),
    changed.toLocaleString()
  );
  const history = historyOf(lab.store, parent.ref);
  const step: IStep = {
    source,
    take: async () => {
      await undo(lab, record);
      Notification.dismiss(notice);
      return undefined;
    }
  };
  const offer = (label: string): Notification.IAction => ({
    label,
    callback: once(() =>
      history.undoOutOfTurn(step).catch(error => {
        const actions = [offer(trans.__('Try again'))];
        Notification.error(messageOf(error), { autoClose: false, actions });
      })
    )
  });
  history.add(step);
  const notice = Notification.success(message, {
    autoClose: false,
    actions: [offer(trans.__('Undo'))]
  });
}

async function undo(lab: ITierLab, record: string): Promise<void> {
  const { store, trans } = lab;
  const id = Notification.emit(trans.__('Undoing the import…'), 'in-progress', {
    autoClose: false
  });
  try {
    const { trashed, restored, kept } = await store.post('sheet/undo', { record });
    const done = trans.__(
      'Undid the import: %1 moved to the trash, %2 changed back.',
      trashed.toLocaleString(),
      restored.toLocaleString()
    );
    if (kept.length) {
      const rest = trans._n(
        'Later work on %1 tier was kept.',
        'Later work on %1 tiers was kept.',
        kept.length
      );
      const lines = kept.map(({ name, reason }) => `${name}: ${reason}`);
      const showKept = () => showList(trans.__('Changed since the import'), lines);
      Notification.warning(`${done} ${rest}`, {
        autoClose: false,
        actions: [{ label: trans.__('Show which'), callback: showKept }]
      });
    } else {
      Notification.success(done, { autoClose: 5000 });
    }
  } finally {
    Notification.dismiss(id);
  }
}
