import { RefObject, useEffect, useRef } from 'react';

export interface IIncomingFile {
  /** Its name, after those of any folders that were dropped with it. */
  path: string;
  file: File;
}

/** Where files were dropped: the nearest `data-drop-tier`, and within it the nearest `data-drop-path`. */
export interface IDropPlace {
  ref?: string;
  path: string;
}

// As the server's list of what is hidden.
const CLUTTER = /^(\.|~\$|Thumbs\.db$|desktop\.ini$|__pycache__$)/;

async function filesUnder(entry: FileSystemEntry, path: string): Promise<IIncomingFile[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject)
    );
    return [{ path, file }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: IIncomingFile[][] = [];
  // A reader gives a large folder in batches, and then an empty one.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject)
    );
    if (batch.length === 0) {
      return found.flat();
    }
    for (const inner of batch.filter(({ name }) => !CLUTTER.test(name))) {
      found.push(await filesUnder(inner, `${path}/${inner.name}`));
    }
  }
}

/** Call this within the drop event: its items are gone afterwards. */
async function droppedFiles({ items }: DataTransfer): Promise<IIncomingFile[]> {
  const found = Array.from(items, item => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) {
      return filesUnder(entry, entry.name);
    }
    return file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(found)).flat();
}

/** Take files that are dropped anywhere on the page that holds `section`, and outline where they would go. */
export function useDrops(
  section: RefObject<HTMLElement>,
  onDrop: (files: Promise<IIncomingFile[]>, place: IDropPlace) => void
): void {
  const handler = useRef(onDrop);
  handler.current = onDrop;
  useEffect(() => {
    const own = section.current!;
    const page = own.closest<HTMLElement>('.tl-PageWidget') ?? own;
    let marked: Element | null = null;
    const mark = (element: Element | null) => {
      marked?.classList.remove('jp-mod-dropTarget');
      (marked = element)?.classList.add('jp-mod-dropTarget');
    };
    const listener = (event: DragEvent) => {
      const target = event.target as Element;
      if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) {
        return mark(null); // Another section may take files for its own purpose.
      }
      event.preventDefault();
      const place = target.closest<HTMLElement>('[data-drop-path]');
      const holder = target.closest<HTMLElement>('[data-drop-tier]');
      mark(event.type === 'dragover' ? (place ?? holder ?? page) : null);
      if (event.type === 'drop') {
        handler.current(droppedFiles(event.dataTransfer), {
          ref: holder?.dataset.dropTier,
          path: place?.dataset.dropPath ?? ''
        });
      }
    };
    const types = ['dragover', 'dragleave', 'drop'] as const;
    types.forEach(type => page.addEventListener(type, listener));
    return () => {
      mark(null);
      types.forEach(type => page.removeEventListener(type, listener));
    };
  }, [section]);
}
