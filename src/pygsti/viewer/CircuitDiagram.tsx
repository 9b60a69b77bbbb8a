import React, { useMemo } from 'react';
import { useLab } from '../../ui/context';
import { Hint } from '../../ui/controls';
import type { CircuitTree } from '../parser';
import { CHARACTER_WIDTH, layOut, levelsOf, Shape } from './diagram';
import { shorten } from './format';

const WIRE_GAP = 32;
const HALF_BOX = 11;
/** What each group adds above its contents, for its count, and below. */
const ABOVE = 17;
const BELOW = 4;

export function CircuitDiagram({ tree }: { tree: CircuitTree }): JSX.Element {
  const { trans } = useLab();
  const { wires, shapes, width, isCut } = useMemo(() => layOut(tree), [tree]);
  const labels = wires.map(wire => shorten(String(wire), 20));
  const levels = levelsOf(shapes);
  const left = CHARACTER_WIDTH * Math.max(...labels.map(label => label.length)) + 10;
  const top = HALF_BOX + 5 + ABOVE * levels;
  const end = Math.max(width, 60);
  const size = {
    width: Math.ceil(left + end + 1),
    height: top + WIRE_GAP * (wires.length - 1) + HALF_BOX + 5 + BELOW * levels
  };
  return (
    <div className="tl-GstDiagram">
      <svg {...size} role="img" aria-label={trans.__('Circuit diagram')}>
        <g transform={`translate(${left} ${top})`}>
          {labels.map((label, wire) => (
            <g
              key={wire}
              className="tl-GstDiagram-wire"
              transform={`translate(0 ${WIRE_GAP * wire})`}
            >
              <text x={-6}>{label}</text>
              <line x2={end} />
            </g>
          ))}
          {shapes.map((shape, index) => (
            <g key={index} className={`tl-GstDiagram-${shape.type}`}>
              <Drawn shape={shape} />
            </g>
          ))}
        </g>
      </svg>
      {isCut && (
        <Hint>
          {trans.__('This circuit is too large to draw whole, so only its start is shown.')}
        </Hint>
      )}
    </div>
  );
}

function Drawn({ shape }: { shape: Shape }): JSX.Element {
  const { trans } = useLab();
  const { x, width } = shape;
  const [top, bottom] = [WIRE_GAP * shape.top, WIRE_GAP * shape.bottom];
  const middle = x + width / 2;
  const box = (from: number, to: number, label?: React.ReactNode) => (
    <>
      <rect x={x} y={from - HALF_BOX} width={width} height={to - from + 2 * HALF_BOX} rx={2} />
      <text x={middle} y={(from + to) / 2}>
        {label}
      </text>
    </>
  );
  switch (shape.type) {
    case 'marker':
      return <line x1={x} x2={x} y1={top - HALF_BOX} y2={bottom + HALF_BOX} />;
    case 'idle':
      return box(top, bottom, trans.__('idle'));
    case 'layer':
      return <rect x={x - 3} y={top - 14} width={width + 6} height={bottom - top + 28} rx={3} />;
    case 'group': {
      const from = top - BELOW - ABOVE * shape.level;
      return (
        <>
          {box(from, bottom + BELOW * (shape.level + 1))}
          <text x={middle} y={from - HALF_BOX - 7}>
            {shape.times === 1 ? '' : `×${shape.times}`}
          </text>
        </>
      );
    }
    case 'gate':
      if (shape.wires.length < 2) {
        return box(top, bottom, shape.label);
      }
      // The order of the targets tells a control from what it controls.
      return (
        <>
          <line x1={middle} x2={middle} y1={top} y2={bottom} />
          {shape.wires.map((wire, order) => (
            <g key={order}>
              {box(
                WIRE_GAP * wire,
                WIRE_GAP * wire,
                <>
                  {shape.label}
                  <tspan dx={1} dy={3}>
                    {order + 1}
                  </tspan>
                </>
              )}
            </g>
          ))}
        </>
      );
  }
}
