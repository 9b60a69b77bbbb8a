import { caretLeftIcon, caretRightIcon } from '@jupyterlab/ui-components';
import React, { useEffect, useRef } from 'react';
import { useLab } from '../../ui/context';
import { IconButton } from '../../ui/controls';

/** The last answer while the next page is awaited, so that the list does not collapse and take the focus with it. */
export function useLatest<T>({ data, error }: { data?: T; error?: Error }): T | undefined {
  const latest = useRef(data);
  if (data || error) {
    latest.current = data;
  }
  return latest.current;
}

export function Pager(props: {
  offset: number;
  size: number;
  total: number;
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
    <div className="tl-Pager">
      <IconButton
        icon={caretLeftIcon}
        label={trans.__('Previous page')}
        disabled={offset === 0}
        onClick={() => onChange(offset - size)}
      />
      <span role="status">
        {trans.__('%1–%2 of %3', ...numbers.map(number => number.toLocaleString()))}
      </span>
      <IconButton
        icon={caretRightIcon}
        label={trans.__('Next page')}
        disabled={offset >= lastOffset}
        onClick={() => onChange(offset + size)}
      />
    </div>
  );
}
