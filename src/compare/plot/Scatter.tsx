import React, { KeyboardEvent, useCallback, useMemo, useRef, useState } from 'react';
import { CommandIDs } from '../../tokens';
import { useLab } from '../../ui/context';
import { PlotFigure, PlotOptions } from '../../ui/PlotFigure';
import { chartOptions, IChart } from './chart';
import type { IPoint } from './points';

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/** The plot. A point is picked by the pointer or by the arrow keys, and a click or Enter shows its tier. */
export function Scatter({ chart }: { chart: IChart }): JSX.Element {
  const { commands, trans } = useLab();
  const svg = useRef<(SVGSVGElement & { value?: IPoint | null }) | null>(null);
  const [pickedName, setPickedName] = useState<string>();
  const leftToRight = useMemo(
    () => [...chart.points].sort((one, other) => Number(one.x) - Number(other.x) || 0),
    [chart]
  );
  const place = leftToRight.findIndex(point => point.name === pickedName);
  const picked: IPoint | undefined = leftToRight[place];

  const options = useCallback<PlotOptions>(
    (plot, width) => {
      const tip = { x: 'x', y: 'y', title: 'caption', fontSize: 12, lineHeight: 1.25 };
      const { color, ...rest } = chartOptions(plot, chart, width, [
        picked && plot.tip([picked], tip),
        plot.tip(chart.points, plot.pointer({ ...tip, maxRadius: 20 }))
      ]);
      return { ...rest, color: color && { ...color, legend: true } };
    },
    [chart, picked]
  );

  const show = ({ name }: IPoint) => void commands.execute(CommandIDs.show, { name });
  /** Plot keeps the point under the pointer on the outermost element that it made. */
  const underPointer = () => (svg.current?.closest('figure') ?? svg.current) as typeof svg.current;
  const onKeyDown = (event: KeyboardEvent) => {
    const step = STEPS[event.key];
    if (step) {
      event.preventDefault();
      setPickedName(leftToRight.at(picked ? (place + step) % leftToRight.length : 0)!.name);
    } else if (event.key === 'Enter' && picked) {
      show(picked);
    } else if (event.key === 'Escape') {
      setPickedName(undefined);
    }
  };
  return (
    <div
      className="tl-Scatter"
      role="application"
      tabIndex={0}
      aria-label={trans.__('Plot. The arrow keys pick a point, and Enter shows its tier.')}
      onKeyDown={onKeyDown}
      onBlur={() => setPickedName(undefined)}
      onClick={() => {
        const point = underPointer()?.value;
        return point && show(point);
      }}
    >
      <PlotFigure
        options={options}
        label={trans.__('%1 against %2', chart.y.label, chart.x.label)}
        svgRef={svg}
      />
      <span className="tl-Scatter-news" role="status">
        {picked?.caption}
      </span>
    </div>
  );
}
