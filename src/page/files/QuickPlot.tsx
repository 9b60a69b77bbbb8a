import React, { useCallback, useState } from 'react';
import type { Curve, FileRow } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Hint, Notice } from '../../ui/controls';
import { formatNumber } from '../../ui/format';
import { Select } from '../../ui/inputs';
import { PlotFigure, PlotOptions } from '../../ui/PlotFigure';
import { useLast } from '../../ui/useLast';

const ROW_NUMBER = -1;

/** Whether the points follow one another, as a scan's or a sweep's do, so that a line between them means something. */
function isTrace(points: Curve['points']): boolean {
  const xs = points.flatMap(([x]) => x ?? []);
  const steps = xs.slice(1).map((x, index) => Math.sign(x - xs[index]));
  const turns = steps.filter((step, index) => index > 0 && step !== steps[index - 1]);
  return xs.length > 1 && steps.some(Boolean) && turns.length <= xs.length / 10;
}

function CurvePlot({ curve, file }: { curve: Curve; file: string }): JSX.Element {
  const { trans } = useLab();
  const [x, y] = [curve.columns[curve.x] ?? trans.__('row'), curve.columns[curve.y]];
  const { points } = curve;
  const options = useCallback<PlotOptions>(
    Plot => {
      const colour = 'var(--jp-brand-color1)';
      const [isLine, isSparse] = [isTrace(points), points.length <= 60];
      return {
        height: 220,
        marginLeft: 56,
        marginBottom: 36,
        x: { label: x, tickFormat: formatNumber },
        y: { label: y, tickFormat: formatNumber, grid: true, nice: true },
        marks: [
          isLine ? Plot.line(points, { stroke: colour }) : null,
          isSparse || !isLine ? Plot.dot(points, { fill: colour, r: 2 }) : null,
          Plot.tip(points, Plot.pointer({ format: { x: String, y: String } }))
        ]
      };
    },
    [points, x, y]
  );
  return <PlotFigure options={options} label={trans.__('%1 against %2, from %3', y, x, file)} />;
}

export function QuickPlot({ name, file }: { name: string; file: FileRow }): JSX.Element {
  const { trans } = useLab();
  const [axes, setAxes] = useState<{ x?: number; y?: number }>({});
  const state = useResource('files/curve', { name, path: file.path, ...axes });
  const curve = useLast(state.data, state.error);
  if (!curve) {
    return <Awaited error={state.error} />;
  }
  const chooser = (axis: 'x' | 'y', label: string) => (
    <Select
      label={label}
      value={axes[axis] ?? curve[axis]}
      onChange={index => setAxes({ ...axes, [axis]: Number(index) })}
    >
      {curve.columns.map((column, index) => (
        <option key={index} value={index}>
          {column}
        </option>
      ))}
      {axis === 'x' && <option value={ROW_NUMBER}>{trans.__('row')}</option>}
    </Select>
  );
  return (
    <div className="tl-QuickPlot">
      <div className="tl-QuickPlot-axes">
        {chooser('y', trans.__('Plot'))}
        {chooser('x', trans.__('against'))}
        <Hint>{trans._n('%2 row', '%2 rows', curve.rows, curve.rows.toLocaleString())}</Hint>
      </div>
      <CurvePlot curve={curve} file={file.name} />
      {curve.notes.length > 0 && <Notice kind="warning">{curve.notes.join(' ')}</Notice>}
    </div>
  );
}
