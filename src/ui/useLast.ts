import { useRef } from 'react';

/** The last answer stays while the next is awaited, so that the view does not flicker. A failure may end that. */
export function useLast<T>(value: T | undefined, failure?: Error): T | undefined {
  const last = useRef(value);
  return (last.current = value ?? (failure ? undefined : last.current));
}
