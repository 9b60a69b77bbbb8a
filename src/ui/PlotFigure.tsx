import type * as PlotModule from '@observablehq/plot';
import React, { MutableRefObject, useEffect, useRef, useState } from 'react';
import { messageOf } from '../data/client';
import { useLab } from './context';
import { Notice } from './controls';
import { useSize } from './useSize';

export type Plot = typeof PlotModule;
export type PlotOptions = (plot: Plot, width: number) => PlotModule.PlotOptions;

interface IPlotFigureProps {
  /** The plot is drawn again whenever this is another function, so make it with `useCallback`. */
  options: PlotOptions;
  /** What the plot shows, for those who cannot see it. */
  label: string;
  /** Holds the plot's own SVG, without its legends, while there is one. */
  svgRef?: MutableRefObject<SVGSVGElement | null>;
}

/** A chart in the theme's colours, as wide as its container. Observable Plot is loaded when the first is shown. */
export function PlotFigure({ options, label, svgRef }: IPlotFigureProps): JSX.Element {
  const { trans } = useLab();
  const host = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<Plot>();
  const { width } = useSize(host);
  const [failure, setFailure] = useState('');

  useEffect(() => {
    import('@observablehq/plot').then(setPlot, error => setFailure(messageOf(error)));
  }, []);

  useEffect(() => {
    if (!plot || !width) {
      return;
    }
    let svg: SVGSVGElement | null = null;
    try {
      const figure = plot.plot({ width, ariaLabel: label, ...options(plot, width) });
      svg =
        figure instanceof SVGSVGElement
          ? figure
          : figure.querySelector(':scope > svg:last-of-type');
      svg?.setAttribute('role', 'img');
      // Plot labels its groups, which ARIA allows only on elements with a role.
      figure
        .querySelectorAll(':is(g, rect)[aria-label]')
        .forEach(group => group.setAttribute('role', 'group'));
      host.current!.replaceChildren(figure);
      setFailure('');
    } catch (error) {
      host.current!.replaceChildren();
      setFailure(messageOf(error));
    }
    if (svgRef) {
      svgRef.current = svg;
      return () => void (svgRef.current = null);
    }
  }, [plot, width, options, label, svgRef]);

  return (
    <>
      {failure && (
        <Notice kind="error">{trans.__('The plot could not be drawn: %1', failure)}</Notice>
      )}
      <div className="tl-Plot" ref={host} />
    </>
  );
}
