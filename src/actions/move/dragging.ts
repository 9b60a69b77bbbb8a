/** Dragging a row of the tree onto a new parent. It listens on the document, as rows come and go with scrolling. */
import { Target, targetAt, targetOf } from '../../ui/references';

const DRAG_TYPE = 'application/x-tierlab-tier';
const OPEN_AFTER_MS = 700;

function rowOf(event: DragEvent): HTMLElement | null {
  return (event.target as Element).closest?.<HTMLElement>('.tl-Tree-row[data-tier]') ?? null;
}

export function allowDragging(onDrop: (target: Target, parent: string) => void): void {
  let dragged: (Target & { level: number }) | null = null;
  let hovered: HTMLElement | null = null;
  let timer = 0;

  const hover = (row: HTMLElement | null) => {
    if (row === hovered) {
      return;
    }
    window.clearTimeout(timer);
    hovered?.removeAttribute('data-drop-target');
    hovered = row;
    const levelsAbove = row && dragged ? dragged.level - Number(row.dataset.level) : 0;
    row?.toggleAttribute('data-drop-target', levelsAbove === 1);
    if (levelsAbove > 1 && row?.ariaExpanded === 'false') {
      timer = window.setTimeout(
        () => row.querySelector<HTMLElement>('.tl-Tree-caret')?.click(),
        OPEN_AFTER_MS
      );
    }
  };
  const acceptsDrop = (event: DragEvent) => {
    hover(event.dataTransfer?.types.includes(DRAG_TYPE) ? rowOf(event) : null);
    return !!hovered?.hasAttribute('data-drop-target');
  };
  const offer = (event: DragEvent) => {
    if (acceptsDrop(event)) {
      event.preventDefault();
      event.dataTransfer!.dropEffect = 'move';
    }
  };

  document.addEventListener('dragstart', event => {
    const row = rowOf(event);
    dragged = row && { ...targetAt(row)!, level: Number(row.dataset.level) };
    if (dragged && event.dataTransfer) {
      event.dataTransfer.setData(DRAG_TYPE, dragged.name);
      event.dataTransfer.setData('text/plain', dragged.name); // Dropped in a cell, it is the name.
      event.dataTransfer.effectAllowed = 'copyMove';
    }
  });
  document.addEventListener('dragenter', offer);
  document.addEventListener('dragover', offer);
  document.addEventListener('dragleave', event => event.relatedTarget === null && hover(null));
  document.addEventListener('dragend', () => hover((dragged = null)));
  document.addEventListener('drop', event => {
    if (acceptsDrop(event) && dragged) {
      event.preventDefault();
      onDrop(targetOf(dragged), hovered!.dataset.tier!);
    }
    hover((dragged = null));
  });
}
