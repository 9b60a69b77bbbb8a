import { RefObject, useLayoutEffect, useState } from 'react';

/** The room within an element. A hidden tab has none, and keeps the size that it had. */
export function useSize(element: RefObject<HTMLElement>): { width: number; height: number } {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const node = element.current!;
    const observer = new ResizeObserver(
      () => node.clientWidth > 0 && setSize({ width: node.clientWidth, height: node.clientHeight })
    );
    observer.observe(node);
    return () => observer.disconnect();
  }, [element]);
  return size;
}
