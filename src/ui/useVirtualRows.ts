import { useVirtualizer } from '@tanstack/react-virtual';
import { useRef } from 'react';

/** For a long list in `scroller`: the rows to draw are those in view, and the `kept` one wherever it is. */
export function useVirtualRows(count: number, height: number, overscan: number, kept = -1) {
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => height,
    overscan
  });
  const wanted = new Set([kept, ...virtual.getVirtualItems().map(({ index }) => index)]);
  const drawn = [...wanted].filter(index => index >= 0 && index < count).sort((a, b) => a - b);
  return { scroller, virtual, drawn };
}
