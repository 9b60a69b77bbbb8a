/**
 * Give a home to the focus of a control that has just gone. On a slow drive that is long after the key was pressed, so
 * if the user has moved on meanwhile, the focus stays with them.
 */
export function catchFocus(find: () => HTMLElement | null | undefined): void {
  // After the next frame, by when React has drawn the change.
  requestAnimationFrame(() =>
    setTimeout(() => {
      const target = find();
      if (target && (document.activeElement ?? document.body).contains(target)) {
        target.focus();
      }
    })
  );
}
