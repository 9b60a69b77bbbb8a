import { caretDownIcon, caretRightIcon } from '@jupyterlab/ui-components';
import React, { ReactNode } from 'react';

/** A name that shows or hides what is under it. */
export function Disclosure(props: {
  isOpen: boolean;
  onChange(isOpen: boolean): void;
  children: ReactNode;
}): JSX.Element {
  const caret = props.isOpen ? caretDownIcon : caretRightIcon;
  return (
    <button
      type="button"
      className="tl-Link jp-mod-quiet tl-Disclosure"
      aria-expanded={props.isOpen}
      onClick={() => props.onChange(!props.isOpen)}
    >
      <caret.react tag="span" />
      {props.children}
    </button>
  );
}
