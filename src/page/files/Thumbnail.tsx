import { imageIcon } from '@jupyterlab/ui-components';
import React, { useEffect, useRef, useState } from 'react';
import type { FileRow } from '../../data/generated';
import { useLab } from '../../ui/context';

// One at a time: a browser has few connections to a server, and a folder of micrographs must not take them all.
let turn: Promise<unknown> = Promise.resolve();

/** It is asked for when it is scrolled into view. Until then, and if there can be none, it is an icon. */
export function Thumbnail({ name, file }: { name: string; file: FileRow }): JSX.Element {
  const { store } = useLab();
  const host = useRef<HTMLSpanElement>(null);
  const [source, setSource] = useState<string | null>(null);
  const { path, size, modified } = file;
  useEffect(() => {
    let isWanted = true;
    const load = async () => {
      const answer = isWanted && (await store.get('files/thumbnail', { name, path }));
      if (answer && isWanted) {
        setSource(answer.source);
      }
    };
    const observer = new IntersectionObserver(entries => {
      if (entries.some(entry => entry.isIntersecting)) {
        observer.disconnect();
        turn = turn.then(load).catch(() => undefined);
      }
    });
    observer.observe(host.current!);
    return () => {
      isWanted = false;
      observer.disconnect();
    };
  }, [store, name, path, size, modified]);
  return (
    <span className="tl-Thumbnail" ref={host}>
      {source ? (
        <img src={source} alt="" onError={() => setSource(null)} />
      ) : (
        <imageIcon.react tag="span" />
      )}
    </span>
  );
}
