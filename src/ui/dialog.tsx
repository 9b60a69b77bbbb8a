import { Dialog, showDialog } from '@jupyterlab/apputils';
import React, { createContext, ReactNode, useContext, useLayoutEffect, useState } from 'react';
import { messageOf } from '../data/client';
import type { ITierLab } from '../tokens';
import { LabWidget } from './LabWidget';

/** Does the dialog's work. It gives the result, or undefined to stay open, having shown why. */
type Submit<T> = () => Promise<T | undefined>;

const SubmitContext = createContext<{ current: Submit<unknown> | null }>({ current: null });

/** Say, from within a dialog's body, what its accept button does. Gives the message of what that last threw. */
export function useSubmit<T>(submit: Submit<T>): string {
  const holder = useContext(SubmitContext);
  const [failure, setFailure] = useState('');
  useLayoutEffect(() => {
    holder.current = () => submit().catch(error => setFailure(messageOf(error)));
  });
  return failure;
}

/** Unless the body has put the focus somewhere itself. It is done before the dialog shows, and so before any key. */
function FocusFirstInput(): null {
  useLayoutEffect(() => {
    const body = document.querySelector('.tl-Dialog .jp-Dialog-body');
    if (!body?.contains(document.activeElement)) {
      body
        ?.querySelector<HTMLElement>(
          'input:not([type=checkbox], [type=radio], [type=file]), textarea'
        )
        ?.focus();
    }
  }, []);
  return null;
}

interface ITaskOptions {
  title: string;
  acceptLabel: string;
  cancelLabel?: string;
  /** Whether accepting destroys something. */
  warns?: boolean;
  className?: string;
  body: ReactNode;
}

/** Closes only when its work has succeeded, so that a refusal loses nothing that was typed. */
class TaskDialog<T> extends Dialog<unknown> {
  result: T | undefined;

  constructor(lab: ITierLab, options: ITaskOptions, submit: { current: Submit<unknown> | null }) {
    const accept = options.warns ? Dialog.warnButton : Dialog.okButton;
    super({
      title: options.title,
      body: new LabWidget(lab, () => (
        <SubmitContext.Provider value={submit}>
          {options.body}
          {!options.warns && <FocusFirstInput />}
        </SubmitContext.Provider>
      )),
      buttons: [
        Dialog.cancelButton({ label: options.cancelLabel }),
        accept({ label: options.acceptLabel })
      ],
      defaultButton: options.warns ? 0 : 1,
      // The base class sets the focus some frames after the body shows, by when the user may be typing.
      focusNodeSelector: ':focus'
    });
    this._submit = submit;
    this.addClass('tl-Dialog');
    if (options.className) {
      this.addClass(options.className);
    }
  }

  override resolve(index?: number): void {
    if (index === 0) {
      this.reject();
    } else if (!this._isBusy && this._submit.current) {
      this._isBusy = true;
      void this._submit
        .current()
        .then(result => {
          this.result = result as T | undefined;
          return result === undefined ? undefined : super.resolve(index);
        })
        .finally(() => (this._isBusy = false));
    }
  }

  override handleEvent(event: Event): void {
    const target = event.target as HTMLElement;
    const isInBody = target.closest?.('.jp-Dialog-body');
    if (event.type === 'input') {
      return; // The base class would disable the accept button for as long as an earlier refusal is shown.
    }
    if (event.type === 'focus' && this.node.contains(target)) {
      this._lastFocused = target;
    } else if (event.type === 'focus' && this._lastFocused?.isConnected) {
      // A widget behind has taken the focus. The base class would hand it to the first field, in the middle of a word.
      event.stopPropagation();
      return this._lastFocused.focus();
    }
    if (event.type === 'click' && target === this.node) {
      return; // A stray click beside the dialog would throw away what was typed.
    }
    if (event instanceof KeyboardEvent && event.key === 'Enter' && isInBody) {
      const isChord = event.ctrlKey || event.metaKey;
      if (event.isComposing || !(isChord || target.matches('input:not([data-own-enter] *)'))) {
        return;
      }
      event.preventDefault();
      event.stopPropagation();
      return this.resolve(1);
    }
    if (event instanceof KeyboardEvent && event.key === 'Escape') {
      if (event.isComposing || target.closest('[data-own-escape]')) {
        return;
      }
    }
    if (event instanceof KeyboardEvent && event.key === 'Tab' && this._wrapFocus(event)) {
      return;
    }
    if (event.type !== 'contextmenu' || !isInBody) {
      super.handleEvent(event);
    }
  }

  /** The base class notes its first control before React has drawn any. */
  private _wrapFocus(event: KeyboardEvent): boolean {
    const controls = this.node.querySelectorAll<HTMLElement>(
      '.jp-Dialog-body *, .jp-Dialog-footer button'
    );
    const stops = [...controls].filter(
      node => node.tabIndex >= 0 && node.offsetParent && !node.matches(':disabled')
    );
    const [edge, other] = event.shiftKey ? [stops[0], stops.at(-1)] : [stops.at(-1), stops[0]];
    if (event.target === edge) {
      event.preventDefault();
      other?.focus();
    }
    return event.target === edge;
  }

  private readonly _submit: { current: Submit<unknown> | null };
  private _isBusy = false;
  private _lastFocused?: HTMLElement;
}

/** The titles of the dialogs that are open, or wait for their turn. */
const asked = new Set<string>();

/** Gives what the body's `useSubmit` gave, or undefined if the user cancelled or is being asked this already. */
export async function showTaskDialog<T>(
  lab: ITierLab,
  options: ITaskOptions
): Promise<T | undefined> {
  if (asked.has(options.title)) {
    return;
  }
  asked.add(options.title);
  const dialog = new TaskDialog<T>(lab, options, { current: null });
  await dialog.launch().finally(() => asked.delete(options.title));
  return dialog.result;
}

/** For a notification's button, which stays on screen for a moment after it is clicked. */
export function once(work: () => unknown): () => void {
  let isDone = false;
  return () => {
    if (!isDone) {
      isDone = true;
      work();
    }
  };
}

export function showList(title: string, lines: readonly string[]): void {
  const items = lines.map((line, index) => <li key={index}>{line}</li>);
  void showDialog({ title, body: <ul>{items}</ul>, buttons: [Dialog.okButton()] });
}
