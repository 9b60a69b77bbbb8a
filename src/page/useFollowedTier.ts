import { useRef } from 'react';
import type { TierDetail } from '../data/generated';
import type { IResourceState } from '../tokens';
import { useResource } from '../ui/context';

/**
 * The tier of this name, or the one that last had it. While a tier moves, it stays as it was last seen, so that its
 * forms keep their text and the focus. Give the component a `key` if `name` may come to mean another tier.
 */
export function useFollowedTier(
  name: string
): IResourceState<TierDetail> & { trashEntry?: string | null } {
  const named = useResource('tier', { name });
  const isGone = named.error?.status === 404;
  const sighting = useResource('tier/whereabouts', isGone ? { name } : null);
  const { name: newName, trashEntry } = sighting.data ?? {};
  const moved = useResource('tier', newName && !trashEntry ? { name: newName } : null);
  const { data, error } = newName && !trashEntry ? moved : named;

  const last = useRef(data);
  const isForGood = newName === null || !!trashEntry || !!sighting.error;
  if (data || (error && (error.status !== 404 || isForGood))) {
    last.current = data;
    return { data, error, trashEntry };
  }
  return { data: last.current };
}
