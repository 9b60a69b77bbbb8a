import type { TierSummary } from '../api/generated';
import { useResource } from './context';

const PAGE_SIZE = 50;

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
