import { useRef } from 'react';

/** The last answer stays while the next is awaited, so that the view does not flicker. `isVoid` ends that. */
export function useLast<T>(value: T | undefined, isVoid?: Error | boolean): T | undefined {
  const last = useRef(value);
  return (last.current = value ?? (isVoid ? undefined : last.current));
}
