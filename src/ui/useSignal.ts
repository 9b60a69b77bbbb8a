import type { ISignal } from '@lumino/signaling';
import { useCallback, useSyncExternalStore } from 'react';

/** What `read` gives, kept current. It must give the same object until the signal says that it has changed. */
export function useSignal<T>(changed: ISignal<unknown, unknown>, read: () => T): T {
  const subscribe = useCallback(
    (slot: () => void) => {
      changed.connect(slot);
      return () => changed.disconnect(slot);
    },
    [changed]
  );
  return useSyncExternalStore(subscribe, read);
}
