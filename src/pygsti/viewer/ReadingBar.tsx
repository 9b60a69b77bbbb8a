import React from 'react';
import { useLab } from '../../ui/context';
import { Check, Select } from '../../ui/inputs';
import type { Reading, ViewKind } from './messages';

/** How the file is read, and how far that has come. */
export function ReadingBar(props: {
  reading: Reading;
  /** What it was last read as. */
  kind?: ViewKind;
  progress?: number;
  onChange(reading: Reading): void;
}): JSX.Element {
  const { reading, progress, onChange } = props;
  const { trans } = useLab();
  const names: Record<ViewKind, string> = {
    data: trans.__('Data set'),
    multi: trans.__('Multi data set'),
    timed: trans.__('Timed data set'),
    list: trans.__('Circuit list'),
    dict: trans.__('Circuit dictionary'),
    model: trans.__('Model')
  };
  const kind = reading.kind ?? props.kind;
  const option = (key: 'keepZeroLines' | 'keepSeparate', label: string) => (
    <Check
      label={label}
      checked={!!reading[key]}
      onChange={on => onChange({ ...reading, [key]: on })}
    />
  );
  return (
    <div className="tl-Gst-bar">
      <Select
        label={trans.__('Read as')}
        value={reading.kind ?? ''}
        onChange={value => onChange({ ...reading, kind: (value as ViewKind) || undefined })}
      >
        <option value="">
          {kind && !reading.kind ? trans.__('%1 (recognised)', names[kind]) : trans.__('Automatic')}
        </option>
        {Object.entries(names).map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </Select>
      {(kind === 'data' || kind === 'multi') && (
        <>
          {option('keepZeroLines', trans.__('Keep lines without counts'))}
          {option('keepSeparate', trans.__('Keep repeated circuits apart'))}
        </>
      )}
      {progress !== undefined && (
        <progress aria-label={trans.__('Reading the file')} value={progress || undefined} />
      )}
    </div>
  );
}
