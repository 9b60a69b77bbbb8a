import type { IRenderMime } from '@jupyterlab/rendermime-interfaces';
import type { ReadonlyPartialJSONObject } from '@lumino/coreutils';
import { MessageLoop } from '@lumino/messaging';
import { Widget } from '@lumino/widgets';
import React, { useEffect, useMemo, useRef } from 'react';
import { useLab } from './context';

interface IRenderedProps {
  mimeType: string;
  /** Give the same objects for as long as they do not change. */
  data: ReadonlyPartialJSONObject;
  metadata?: ReadonlyPartialJSONObject;
  /** Changes what was rendered. Give the same function for as long as it does the same. */
  decorate?: (node: HTMLElement) => void;
}

/** An output through JupyterLab's own renderers. It is never trusted, so no stored script runs. */
export function Rendered({ mimeType, data, metadata, decorate }: IRenderedProps): JSX.Element {
  const { rendermime } = useLab();
  const host = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const renderer: IRenderMime.IRenderer = rendermime.createRenderer(mimeType);
    // Not `Widget.attach`, which refuses a host that a notebook has scrolled out of the document.
    MessageLoop.sendMessage(renderer, Widget.Msg.BeforeAttach);
    host.current!.appendChild(renderer.node);
    MessageLoop.sendMessage(renderer, Widget.Msg.AfterAttach);
    renderer
      .renderModel(rendermime.createModel({ data, metadata, trusted: false }))
      .then(() => decorate?.(renderer.node))
      .catch(error => (renderer.node.textContent = `${error}`));
    return () => {
      MessageLoop.sendMessage(renderer, Widget.Msg.BeforeDetach);
      renderer.node.remove();
      MessageLoop.sendMessage(renderer, Widget.Msg.AfterDetach);
      renderer.dispose();
    };
  }, [rendermime, mimeType, data, metadata, decorate]);
  return <div className="tl-Rendered" ref={host} />;
}

export function Markdown({
  source,
  decorate
}: { source: string } & Pick<IRenderedProps, 'decorate'>): JSX.Element {
  const data = useMemo(() => ({ 'text/markdown': source }), [source]);
  return <Rendered mimeType="text/markdown" data={data} decorate={decorate} />;
}
