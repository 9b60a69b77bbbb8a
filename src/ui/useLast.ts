import { useRef } from 'react';

/** The last answer stays while the next is awaited, so that the view does not flicker. */
export function useLast<T>(value: T | undefined): T | undefined {
  const last = useRef(value);
  return (last.current = value ?? last.current);
}
