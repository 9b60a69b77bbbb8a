import { Clipboard, Notification } from '@jupyterlab/apputils';
import { useEffect, useLayoutEffect, useRef, useState } from 'react';
import { whenInReach } from '../data/reach';
import type { ITierStore } from '../tokens';
import { useLab } from '../ui/context';
import { useSignal } from '../ui/useSignal';
import { FieldEditor, IEditorState, isWaiting, Save } from './editor';
import type { Shape } from './shape';

/** How one field of an existing tier is saved. */
export function saveTo(store: ITierStore, ref: string, key: string): Save {
  return async (text, seen) => {
    await store.post('tier/update', {
      name: ref,
      changes: [{ key, text }],
      expected: [{ key, text: seen }]
    });
  };
}

/**
 * An editor that lives as long as the component. `shape` must be the same object for as long as it is unchanged.
 * With a `subject`, the field is one that is stored for good: typed text is then saved even if the view goes away.
 */
export function useEditor(
  shape: Shape,
  stored: string | null,
  save: Save,
  subject?: string
): [FieldEditor, IEditorState] {
  const { store, trans } = useLab();
  const [editor] = useState(() => new FieldEditor(shape, stored, save, trans));
  // It changes when the tier is renamed, which is no reason to save half a word.
  const latestSubject = useRef(subject);
  const isStored = subject !== undefined;
  useLayoutEffect(() => {
    latestSubject.current = subject;
    editor.save = save;
    editor.follow(shape, stored);
  });

  useEffect(() => {
    if (!isStored) {
      return;
    }
    const warn = (event: BeforeUnloadEvent) => editor.isDirty && event.preventDefault();
    const saveOrTell = async () => {
      if (await editor.commit()) {
        return;
      }
      const { draft, status } = editor.state;
      const typed = typeof draft === 'string' ? draft : JSON.stringify(draft ?? '');
      const reason =
        status.kind === 'refused' ? status.message : trans.__('Somebody else changed it.');
      const message = isWaiting(status)
        ? trans.__('%1 is not saved yet, and will be sent again. %2', latestSubject.current, reason)
        : trans.__('%1 was not saved. %2', latestSubject.current, reason);
      const notice = Notification.error(message, {
        autoClose: false,
        actions: [
          { label: trans.__('Copy what I typed'), callback: () => Clipboard.copyToSystem(typed) },
          { label: trans.__('Retry'), callback: () => void editor.overrule().then(saveOrTell) }
        ]
      });
      if (isWaiting(status)) {
        window.addEventListener('beforeunload', warn);
        await whenInReach(store);
        window.removeEventListener('beforeunload', warn);
        Notification.dismiss(notice);
        // After a Retry, that try has its own notice.
        if (editor.state.status === status) {
          void saveOrTell();
        }
      }
    };
    window.addEventListener('beforeunload', warn);
    return () => {
      window.removeEventListener('beforeunload', warn);
      void saveOrTell();
    };
  }, [editor, isStored, store, trans]);

  const state = useSignal(editor.changed, () => editor.state);
  const { status } = state;
  useEffect(() => {
    let isCurrent = true;
    if (isWaiting(status)) {
      void whenInReach(store).then(() => isCurrent && editor.resend(status));
    }
    return () => void (isCurrent = false);
  }, [editor, status, store]);

  return [editor, state];
}
