import { createContext, useContext, useSyncExternalStore } from 'react';
import type { GetAnswer, GetRequest, GetRoute } from '../data/client';
import type { IResourceState, ITierLab } from '../tokens';

export const LabContext = createContext<ITierLab | null>(null);

export function useLab(): ITierLab {
  return useContext(LabContext)!;
}

const NOTHING = {};
const neverChanges = () => () => undefined;

/** The server's answer, kept current while the component is mounted. With no request, nothing is asked. */
export function useResource<R extends GetRoute>(
  route: R,
  request: GetRequest<R> | null
): IResourceState<GetAnswer<R>> {
  const { store } = useLab();
  const resource = request && store.resource(route, request);
  return useSyncExternalStore(
    resource?.subscribe ?? neverChanges,
    () => resource?.state ?? NOTHING
  );
}
