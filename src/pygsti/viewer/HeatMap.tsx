import React, { MouseEvent, useEffect, useRef, useState } from 'react';
import { useLab } from '../../ui/context';
import { Select } from '../../ui/inputs';
import { formatEntry } from './format';

/** The most rows and columns whose values can be read at once: two qubits. */
const BLOCK = 16;
/** Any stronger, and the values could not be read on it. */
const STRONGEST_PERCENT = 60;

export interface IHeatMapProps {
  title: string;
  kind: string;
  matrix: number[][];
  rowLabels: string[];
  columnLabels: string[];
  /** The size of value that gets the strongest colour. */
  scale: number;
}

export function shade(value: number, scale: number): string {
  const percent = ((STRONGEST_PERCENT * Math.abs(value)) / scale).toFixed(1);
  const colour = value < 0 ? '--tl-negative' : '--tl-positive';
  return `color-mix(in srgb, var(${colour}) ${percent}%, var(--jp-layout-color1))`;
}

/** A matrix with its values. Of a large one they are shown a block at a time, beside a picture of the whole. */
export function HeatMap(props: IHeatMapProps): JSX.Element {
  const { title, kind, matrix, rowLabels, columnLabels, scale } = props;
  const { trans } = useLab();
  const [corner, setCorner] = useState({ row: 0, column: 0 });
  const row = corner.row < rowLabels.length ? corner.row : 0;
  const column = corner.column < columnLabels.length ? corner.column : 0;
  return (
    <figure className="tl-GstHeat">
      <figcaption>
        <b>{title}</b> <span>{kind}</span>
        <BlockChoice
          name={trans.__('Rows')}
          labels={rowLabels}
          start={row}
          onChange={start => setCorner({ row: start, column })}
        />
        <BlockChoice
          name={trans.__('Columns')}
          labels={columnLabels}
          start={column}
          onChange={start => setCorner({ row, column: start })}
        />
      </figcaption>
      {matrix.length > BLOCK && (
        <Overview matrix={matrix} scale={scale} row={row} column={column} onPick={setCorner} />
      )}
      <table aria-label={title}>
        <thead>
          <tr>
            <td />
            {columnLabels.slice(column, column + BLOCK).map((label, index) => (
              <th key={index} scope="col">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {matrix.slice(row, row + BLOCK).map((values, offset) => (
            <tr key={offset}>
              <th scope="row">{rowLabels[row + offset]}</th>
              {values.slice(column, column + BLOCK).map((value, index) => (
                <td
                  key={index}
                  title={String(value)}
                  className={formatEntry(value) === '0' ? 'jp-mod-zero' : undefined}
                  style={{ background: shade(value, scale) }}
                >
                  {formatEntry(value)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </figure>
  );
}

function BlockChoice(props: {
  name: string;
  labels: string[];
  start: number;
  onChange(start: number): void;
}): JSX.Element | null {
  const { name, labels, start, onChange } = props;
  const starts = Array.from({ length: Math.ceil(labels.length / BLOCK) }, (_, i) => i * BLOCK);
  return starts.length < 2 ? null : (
    <Select label={name} value={String(start)} onChange={value => onChange(Number(value))}>
      {starts.map(first => (
        <option key={first} value={first}>
          {labels[first]} – {labels[Math.min(first + BLOCK, labels.length) - 1]}
        </option>
      ))}
    </Select>
  );
}

/** One pixel for each entry, with a frame round the block whose values are shown. */
function Overview(props: {
  matrix: number[][];
  scale: number;
  row: number;
  column: number;
  onPick(corner: { row: number; column: number }): void;
}): JSX.Element {
  const { matrix, scale, row, column, onPick } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [height, width] = [matrix.length, matrix[0].length];
  useEffect(() => {
    const pen = canvas.current!.getContext('2d')!;
    const style = getComputedStyle(canvas.current!);
    const [positive, negative] = ['--tl-positive', '--tl-negative'].map(name => {
      pen.fillStyle = style.getPropertyValue(name);
      pen.fillRect(0, 0, 1, 1);
      return pen.getImageData(0, 0, 1, 1).data;
    });
    const image = pen.createImageData(width, height);
    matrix.forEach((values, y) =>
      values.forEach((value, x) => {
        const at = 4 * (y * width + x);
        image.data.set(value < 0 ? negative : positive, at);
        image.data[at + 3] = (255 * Math.abs(value)) / scale;
      })
    );
    pen.putImageData(image, 0, 0);
  }, [matrix, scale, width, height]);

  const pick = ({ clientX, clientY }: MouseEvent) => {
    const box = canvas.current!.getBoundingClientRect();
    const block = (part: number, size: number) =>
      BLOCK * Math.floor(Math.max(0, Math.min(size - 1, part * size)) / BLOCK);
    onPick({
      row: block((clientY - box.top) / box.height, height),
      column: block((clientX - box.left) / box.width, width)
    });
  };
  const frame = {
    top: `${(100 * row) / height}%`,
    left: `${(100 * column) / width}%`,
    height: `${(100 * Math.min(BLOCK, height - row)) / height}%`,
    width: `${(100 * Math.min(BLOCK, width - column)) / width}%`
  };
  return (
    <div className="tl-GstHeat-overview" aria-hidden onClick={pick}>
      <canvas ref={canvas} width={width} height={height} />
      <i style={frame} />
    </div>
  );
}
