import { caretLeftIcon, caretRightIcon } from '@jupyterlab/ui-components';
import React, { useEffect } from 'react';
import { useLab } from './context';
import { IconButton } from './controls';

export function Pager(props: {
  offset: number;
  size: number;
  total: number;
  /** For the two buttons, where "page" would mislead. */
  labels?: [previous: string, next: string];
  onChange(offset: number): void;
}): JSX.Element | null {
  const { trans } = useLab();
  const { offset, size, total, onChange } = props;
  const lastOffset = Math.max(0, Math.ceil(total / size) - 1) * size;
  useEffect(() => {
    if (offset > lastOffset) {
      onChange(lastOffset);
    }
  }, [offset, lastOffset, onChange]);
  if (total <= size) {
    return null;
  }
  const numbers = [offset + 1, Math.min(offset + size, total), total];
  return (
    <div className="tl-Pager" data-repeats>
      <IconButton
        icon={caretLeftIcon}
        label={props.labels?.[0] ?? trans.__('Previous page')}
        disabled={offset === 0}
        onClick={() => onChange(offset - size)}
      />
      <span role="status">
        {trans.__('%1–%2 of %3', ...numbers.map(number => number.toLocaleString()))}
      </span>
      <IconButton
        icon={caretRightIcon}
        label={props.labels?.[1] ?? trans.__('Next page')}
        disabled={offset >= lastOffset}
        onClick={() => onChange(offset + size)}
      />
    </div>
  );
}
