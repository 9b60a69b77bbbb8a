import React, { useCallback, useMemo } from 'react';
import { useLab } from '../../ui/context';
import { Hint } from '../../ui/controls';
import { PlotFigure, PlotOptions } from '../../ui/PlotFigure';
import type { Table } from '../parser';
import { formatCount } from './format';
import { overTime } from './series';

const MAX_WIDTH = 900;

export function TimePlot({ table, row }: { table: Table; row: number }): JSX.Element {
  const { trans } = useLab();
  const series = useMemo(() => overTime(table.series(row), table.data.outcomes), [table, row]);
  const { isShots, pooled, outcomes, isCut, points } = series;
  const isNumbered = table.data.kind === 'timed';

  const options = useCallback<PlotOptions>(
    (plot, width) => {
      const shared = {
        width: Math.min(width, MAX_WIDTH),
        marginBottom: 34,
        x: {
          label: isNumbered ? trans.__('Shot') : trans.__('Time'),
          ticks: Math.min(8, Math.floor(width / 110)),
          tickFormat: (time: number) => (isNumbered && time % 1 ? '' : String(time)),
          inset: 8
        },
        color: { domain: outcomes, type: 'categorical', legend: !isShots } as const
      };
      if (isShots) {
        return {
          ...shared,
          height: 60 + 22 * outcomes.length,
          marginLeft: 70,
          y: { label: trans.__('Outcome'), domain: outcomes, type: 'point', grid: true },
          marks: [plot.dot(points, { x: 'time', y: 'outcome', fill: 'outcome', r: 4 })]
        };
      }
      const place = { x: 'time', y: 'frequency' };
      return {
        ...shared,
        height: 190,
        y: { label: trans.__('Frequency'), domain: [0, 1], grid: true },
        marks: [
          plot.line(points, { ...place, stroke: 'outcome' }),
          plot.dot(points, { ...place, fill: 'outcome', r: 2, tip: true })
        ]
      };
    },
    [isShots, isNumbered, outcomes, points, trans]
  );

  if (points.every(({ time }) => time === points[0].time)) {
    return <Hint>{trans.__('This circuit was not measured at several times.')}</Hint>;
  }
  const notes = [
    pooled > 1 &&
      (isNumbered
        ? trans.__('Each point pools %1 shots.', formatCount(pooled))
        : trans.__('Each point pools %1 times.', formatCount(pooled))),
    isCut && trans.__('The %1 most frequent outcomes are shown.', outcomes.length)
  ].filter(Boolean);
  return (
    <>
      <PlotFigure options={options} label={trans.__('Outcomes over time')} />
      {notes.length > 0 && <Hint>{notes.join(' ')}</Hint>}
    </>
  );
}
