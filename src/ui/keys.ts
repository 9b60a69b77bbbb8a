type Key = Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey' | 'shiftKey' | 'altKey'>;

/** Ctrl+S, or ⌘S. */
export function isSaveKey({ key, ctrlKey, metaKey, shiftKey, altKey }: Key): boolean {
  return (ctrlKey || metaKey) && !shiftKey && !altKey && key.toLowerCase() === 's';
}

/** Where a key leads in a list, of which `page` rows are in view. Null if it is no key for moving. */
export function stepped(key: string, index: number, count: number, page: number): number | null {
  const step = {
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -page,
    PageDown: page,
    Home: -count,
    End: count
  }[key];
  return step === undefined ? null : Math.max(0, Math.min(count - 1, index + step));
}
