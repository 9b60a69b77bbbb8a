import { useVirtualizer } from '@tanstack/react-virtual';
import React, { useLayoutEffect, useRef } from 'react';
import type { TableRow } from '../data/generated';
import { HighlightView } from '../page/highlights/HighlightView';
import { useLab } from '../ui/context';
import { Hint, Notice, TierLink } from '../ui/controls';
import { Select } from '../ui/inputs';
import { tierAttributes } from '../ui/references';
import { useSize } from '../ui/useSize';
import { FieldPicker } from './FieldPicker';
import { cellOf, IField } from './fields';
import { useRows } from './useRows';
import type { IViewProps } from './views';

const LINE_HEIGHT = 18;
/** A card's padding, the gap below it, and room for a short caption of the highlight's own. */
const MARGINS = 64;
/** With more, the cards in view could span more pages of rows than are loaded. */
const MAX_ACROSS = 8;

function Card(props: { row: TableRow; title: string; captions: readonly IField[] }): JSX.Element {
  const { trans } = useLab();
  const { row, title } = props;
  return (
    <figure
      className="tl-Card"
      {...tierAttributes(row)}
      data-level={row.level}
      data-drop-tier={row.ref}
    >
      <div
        className="tl-Card-content"
        role="group"
        tabIndex={0}
        aria-label={trans.__('%1 of %2', title, row.name)}
      >
        <HighlightView name={row.ref} title={title} />
      </div>
      <figcaption>
        <div>
          <TierLink tier={row} />
        </div>
        {props.captions.map(field => {
          const text = cellOf(row, field).text || '—';
          return (
            <div key={field.key} title={text}>
              <span className="tl-Hint">{field.label}</span> {text}
            </div>
          );
        })}
      </figcaption>
    </figure>
  );
}

/** Only the cards in view exist, so only their highlights are fetched. */
function Cards(props: IViewProps & { highlight: string; captions: readonly IField[] }) {
  const { captions, choices } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const { width } = useSize(scroller);

  const across = Math.max(1, Math.min(MAX_ACROSS, Math.round(width / choices.cardWidth)));
  const height =
    Math.round((0.72 * width) / across) + LINE_HEIGHT * (captions.length + 1) + MARGINS;
  const lines = useVirtualizer({
    count: width ? Math.ceil(props.total / across) : 0,
    getScrollElement: () => scroller.current,
    estimateSize: () => height,
    overscan: 1
  });
  useLayoutEffect(() => lines.measure(), [lines, height]);
  const items = lines.getVirtualItems();
  const first = (items.at(0)?.index ?? 0) * across;
  const count = items.length * across;
  const rows = useRows(props.request, first, first + count - 1);
  const inView = Array.from({ length: count }, (_, offset) => rows.at(first + offset));

  return (
    <>
      {rows.error && !props.hasFailed && <Notice kind="error">{rows.error.message}</Notice>}
      <div className="tl-Gallery" ref={scroller} aria-busy={rows.isStale}>
        <div
          style={{
            height: lines.getTotalSize(),
            paddingTop: items.at(0)?.start,
            gridAutoRows: height,
            gridTemplateColumns: `repeat(${across}, minmax(0, 1fr))`
          }}
        >
          {inView.map((row, offset) =>
            row ? (
              <Card key={row.ref} row={row} title={props.highlight} captions={captions} />
            ) : (
              <div key={offset} />
            )
          )}
        </div>
      </div>
    </>
  );
}

/** One highlight of each row, side by side, in the table's order. */
export default function Gallery(props: IViewProps): JSX.Element {
  const { trans } = useLab();
  const { fields, highlightTitles, choices, choose } = props;
  if (!highlightTitles.length) {
    return (
      <Hint>
        {trans.__(
          'None of these has a highlight. In each notebook, start a cell with %%hlt and the same title, and its output will be shown here.'
        )}
      </Hint>
    );
  }
  const { title } =
    highlightTitles.find(one => one.title === choices.highlight) ?? highlightTitles[0];
  const telling = fields.filter(field => field.differs && field.isUsual && !field.isCore);
  const keys = choices.captions ?? telling.slice(0, 2).map(field => field.key);
  const captions = fields.filter(field => keys.includes(field.key));
  return (
    <>
      <div className="tl-Tools">
        <Select
          label={trans.__('Highlight')}
          value={title}
          onChange={highlight => choose({ highlight })}
        >
          {highlightTitles.map(one => (
            <option key={one.title} value={one.title}>
              {trans.__('%1 (%2 of %3)', one.title, one.count, props.total)}
            </option>
          ))}
        </Select>
        <FieldPicker
          label={trans.__('Captions')}
          fields={fields}
          chosen={captions}
          onToggle={({ key }, on) =>
            choose({ captions: on ? [...keys, key] : keys.filter(one => one !== key) })
          }
        />
        <label className="tl-Check">
          {trans.__('Size')}
          <input
            type="range"
            min={180}
            max={780}
            step={50}
            value={choices.cardWidth}
            onChange={event => choose({ cardWidth: Number(event.target.value) })}
          />
        </label>
      </div>
      <Cards {...props} highlight={title} captions={captions} />
    </>
  );
}
