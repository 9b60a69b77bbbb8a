import React, { useMemo, useState } from 'react';
import { messageOf } from '../data/client';
import { useLab, useResource } from '../ui/context';
import { Awaited, Button, Hint, Notice } from '../ui/controls';
import { Check, Select } from '../ui/inputs';
import type { IField } from './fields';
import type { IChart } from './plot/chart';
import { ISeries, pointsOf } from './plot/points';
import { saveChart } from './plot/save';
import { Scatter } from './plot/Scatter';
import type { IViewProps } from './views';

/** In a list of fields, the choice of none. On an axis, that is the rows' names. */
const NO_FIELD = '';

/** Until the user chooses: the first two numbers that vary, which are mostly a setting and a result. */
function suggested(fields: readonly IField[]): { x?: IField; y?: IField } {
  const numbers = fields
    .filter(field => field.kind === 'number')
    .sort((one, other) => Number(other.differs) - Number(one.differs));
  return numbers.length > 1
    ? { x: numbers[0], y: numbers[1] }
    : { y: numbers.at(0) ?? fields.at(0) };
}

/** One stray word among numbers is left out, and does not turn them all into categories. */
function scaleOf(field: IField, values: ISeries['values'], isLog: boolean): ISeries['scale'] {
  const filled = values.filter(value => value !== null);
  const numbers = filled.filter(value => typeof value === 'number');
  if (field.kind === 'number' || 2 * numbers.length > filled.length) {
    return isLog ? 'log' : 'linear';
  }
  return field.kind === 'date' ? 'time' : 'category';
}

/** Any field against any other, coloured by a third. */
export default function PlotView(props: IViewProps): JSX.Element {
  const { trans } = useLab();
  const { choices, choose } = props;
  const [failure, setFailure] = useState('');
  const fields = useMemo(() => props.fields.filter(field => field.count > 0), [props.fields]);
  const pick = (key: string | undefined, fallback?: IField) =>
    key === NO_FIELD ? undefined : (props.fields.find(field => field.key === key) ?? fallback);
  const usual = suggested(fields);
  const [x, y, colour] = [pick(choices.x, usual.x), pick(choices.y, usual.y), pick(choices.colour)];
  const keys = JSON.stringify([x, y, colour].map(field => field?.key ?? NO_FIELD));
  const { data, error } = useResource('table/values', { ...props.scope, keys });

  const { logX, logY } = choices;
  const chart = useMemo((): IChart | undefined => {
    if (!data) {
      return undefined;
    }
    const series = (field: IField | undefined, index: number, isLog = false): ISeries => {
      const values = data.values[index];
      return field
        ? { label: field.label, values, scale: scaleOf(field, values, isLog) }
        : { label: trans.__('Name'), values: data.names, scale: 'name' };
    };
    const all = {
      x: series(x, 0, logX),
      y: series(y, 1, logY),
      colour: colour && series(colour, 2)
    };
    const points = pointsOf(data.names, all.x, all.y, all.colour);
    return { ...all, points, otherLabel: trans.__('(other or none)') };
  }, [data, x, y, colour, logX, logY, trans]);

  const select = (which: 'x' | 'y' | 'colour', label: string, none: string, chosen?: IField) => (
    <Select
      label={label}
      value={chosen?.key ?? NO_FIELD}
      // Both axes are kept, so that the other does not change with what is suggested.
      onChange={key => choose({ x: x?.key ?? NO_FIELD, y: y?.key ?? NO_FIELD, [which]: key })}
    >
      <option value={NO_FIELD}>{none}</option>
      {props.fields
        .filter(field => field.count > 0 || field === chosen)
        .map(field => (
          <option key={field.key} value={field.key}>
            {field.label}
          </option>
        ))}
    </Select>
  );
  const isNumeric = (axis?: ISeries) => axis?.scale === 'linear' || axis?.scale === 'log';
  const save = (kind: 'svg' | 'png') => () => {
    const stem = trans.__('%1 %2 against %3', props.top.name, y?.key ?? 'name', x?.key ?? 'name');
    setFailure('');
    saveChart(chart!, stem, kind).catch(caught => setFailure(messageOf(caught)));
  };
  const leftOut = data && chart ? data.total - chart.points.length : 0;
  return (
    <>
      <div className="tl-Tools">
        {select('x', trans.__('X'), trans.__('Name'), x)}
        {select('y', trans.__('Y'), trans.__('Name'), y)}
        {select('colour', trans.__('Colour'), trans.__('None'), colour)}
        <Check
          label={trans.__('Log X')}
          checked={logX}
          disabled={!isNumeric(chart?.x)}
          onChange={isLog => choose({ logX: isLog })}
        />
        <Check
          label={trans.__('Log Y')}
          checked={logY}
          disabled={!isNumeric(chart?.y)}
          onChange={isLog => choose({ logY: isLog })}
        />
        <span className="tl-Tools-end">
          <Button disabled={!chart?.points.length} onClick={save('svg')}>
            {trans.__('Save SVG')}
          </Button>
          <Button disabled={!chart?.points.length} onClick={save('png')}>
            {trans.__('Save PNG')}
          </Button>
        </span>
      </div>
      {failure && <Notice kind="error">{failure}</Notice>}
      {error && !props.hasFailed && <Notice kind="error">{error.message}</Notice>}
      <div className="tl-PlotView" aria-busy={!chart && !error}>
        {!chart && !error && <Awaited />}
        {chart?.points.length === 0 && (
          <Hint>{trans.__('No row has a value for both axes. Choose other fields.')}</Hint>
        )}
        {!!chart?.points.length && <Scatter chart={chart} />}
        {!!chart?.points.length && leftOut > 0 && (
          <Hint>
            {trans._n(
              '%1 row is left out, as it has no place on these axes.',
              '%1 rows are left out, as they have no place on these axes.',
              leftOut
            )}
          </Hint>
        )}
      </div>
    </>
  );
}
