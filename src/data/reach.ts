import { ApiError } from './client';
import type { IStore } from './tokens';

const ASK_EVERY_MS = 1000;

const waits = new WeakMap<IStore, Promise<void>>();

/** Whether it failed only because the project's drive, or the server, is away. */
export function isOutOfReach(error: unknown): boolean {
  return error instanceof ApiError && [0, 502, 503, 504].includes(error.status);
}

/** Settles when the project answers again. However many wait, only one asks. */
export function whenInReach(store: IStore): Promise<void> {
  const wait = async () => {
    do {
      await new Promise(resolve => setTimeout(resolve, ASK_EVERY_MS));
    } while (await store.get('project', {}).then(() => false, isOutOfReach));
    waits.delete(store);
  };
  if (!waits.has(store)) {
    waits.set(store, wait());
  }
  return waits.get(store)!;
}
