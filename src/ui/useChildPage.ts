import type { TierSummary } from '../data/generated';
import type { ITierStore } from '../tokens';
import { useResource } from './context';

const PAGE_SIZE = 50;

/** Start to fetch the first page, for rows that are about to be drawn. */
export function askAhead(store: ITierStore, parent: string): void {
  const page = store.resource('children', { name: parent, offset: 0, limit: PAGE_SIZE });
  const stopListening = page.subscribe(() => undefined);
  stopListening();
}

/** A child by its place among its siblings. Neighbours share a page, and only pages on show are asked for. */
export function useChildPage(
  parent: string | null,
  index: number
): { total?: number; tiers: TierSummary[]; offset: number } {
  const offset = index - (index % PAGE_SIZE);
  const { data } = useResource(
    'children',
    parent === null ? null : { name: parent, offset, limit: PAGE_SIZE }
  );
  return { total: data?.total, tiers: data?.tiers ?? [], offset };
}
