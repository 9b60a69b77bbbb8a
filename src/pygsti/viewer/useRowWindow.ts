import { RefObject, useCallback, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { useSize } from '../../ui/useSize';

export const ROW_HEIGHT = 26;
/** Browsers cut an element off at 17 to 33 million device pixels, and a screen may have three to a CSS pixel. */
const MAX_SCROLL = 4_000_000;

export interface IRowWindow {
  width: number;
  height: number;
  left: number;
  /** How tall the scrolled element must be. */
  scrollHeight: number;
  /** The rows in view, from `first` up to `end`, and how far the first is hidden under the head. */
  first: number;
  end: number;
  shift: number;
  reveal(index: number): void;
}

/**
 * Which of `count` rows are in view below a head of `headHeight`.
 *
 * TanStack Virtual needs an element as tall as all rows, which a million are too many for. Here the position is kept
 * apart from the scroll bar, which past `MAX_SCROLL` only stands for it to scale.
 */
export function useRowWindow(
  scroller: RefObject<HTMLElement>,
  count: number,
  headHeight: number
): IRowWindow {
  const { width, height } = useSize(scroller);
  const [left, setLeft] = useState(0);
  const [wantedOffset, setOffset] = useState(0);
  const known = useRef({ offset: 0, scrollTop: 0 });
  const room = Math.max(ROW_HEIGHT, height - headHeight);
  const range = Math.max(0, count * ROW_HEIGHT - room);
  const scale = Math.max(1, range / MAX_SCROLL);
  const offset = Math.min(wantedOffset, range);

  const moveTo = useCallback(
    (wanted: number) => {
      const node = scroller.current!;
      const next = Math.max(0, Math.min(range, wanted));
      node.scrollTop = next / scale;
      known.current = { offset: next, scrollTop: node.scrollTop };
      setOffset(next);
    },
    [scroller, range, scale]
  );
  useLayoutEffect(() => moveTo(known.current.offset), [moveTo]);

  useEffect(() => {
    const node = scroller.current!;
    const onScroll = () => {
      const { scrollTop, scrollLeft } = node;
      setLeft(scrollLeft);
      // A move of our own comes back as an event too, but rounded.
      if (scrollTop !== known.current.scrollTop) {
        const isAtEnd = scrollTop > 0 && scrollTop >= range / scale - 1;
        known.current = { offset: isAtEnd ? range : scrollTop * scale, scrollTop };
        setOffset(known.current.offset);
      }
    };
    // To scale, one notch of the wheel would leap over rows.
    const onWheel = (event: WheelEvent) => {
      if (scale > 1 && !event.ctrlKey && !event.shiftKey) {
        event.preventDefault();
        const unit = [1, ROW_HEIGHT, room][event.deltaMode];
        node.scrollLeft += event.deltaX * unit;
        moveTo(known.current.offset + event.deltaY * unit);
      }
    };
    node.addEventListener('scroll', onScroll);
    node.addEventListener('wheel', onWheel, { passive: scale === 1 });
    return () => {
      node.removeEventListener('scroll', onScroll);
      node.removeEventListener('wheel', onWheel);
    };
  }, [scroller, scale, range, room, moveTo]);

  const first = Math.floor(offset / ROW_HEIGHT);
  return {
    width,
    height,
    left,
    scrollHeight: height + range / scale,
    first,
    end: Math.min(count, Math.ceil((offset + room) / ROW_HEIGHT)),
    shift: offset - first * ROW_HEIGHT,
    reveal: index => {
      const top = index * ROW_HEIGHT;
      moveTo(Math.min(top, Math.max(known.current.offset, top + ROW_HEIGHT - room)));
    }
  };
}
