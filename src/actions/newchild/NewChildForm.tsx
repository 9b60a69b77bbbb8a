import React, { useLayoutEffect, useId, useRef, useState } from 'react';
import { ApiError, messageOf } from '../../data/client';
import type { Draft, Level, StoredValue } from '../../data/generated';
import { IMetaFormHandle, MetaForm } from '../../form/MetaForm';
import type { ITierLab } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { Select, TextField } from '../../ui/inputs';
import type { Target } from '../../ui/references';
import { openProject } from '../../ui/tierCommand';
import { useLast } from '../../ui/useLast';

interface INewChildProps {
  /** Its reference. */
  parent: string;
  level: Level;
  draft: Draft;
  /** What the fields and the description start as. */
  initial: readonly StoredValue[];
}

function templateLabel(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1).replace(/(\.tmplt)?\.ipynb$/, '');
}

function NewChildForm({ parent, level, draft, initial }: INewChildProps): JSX.Element {
  const { store, trans } = useLab();
  const verdictId = useId();
  const [id, setId] = useState(draft.nextId);
  const [template, setTemplate] = useState(draft.templates.at(0));
  // Held outside React's state, so that Create sees a field that it has only just made the form save.
  const [values] = useState(() => new Map(initial.map(({ key, text }) => [key, text])));
  const [, setRevision] = useState(0);
  const [failure, setFailure] = useState<{ message?: string; faults?: Map<string, string> }>({});
  const checked = useResource('child/check', id.trim() ? { parent, id: id.trim() } : null);
  const verdict = useLast(checked.data, !id.trim() || checked.error);
  const form = useRef<IMetaFormHandle>(null);
  const holder = useRef<HTMLDivElement>(null);
  const idInput = () => holder.current?.querySelector('input');
  useLayoutEffect(() => {
    idInput()!.focus();
    idInput()!.select();
  }, []);

  const set = (key: string, text: string | null) => {
    if (text === null) {
      values.delete(key);
    } else {
      values.set(key, text);
    }
    setRevision(revision => revision + 1);
    setFailure({});
  };
  const fields = () => [...values].map(([key, text]) => ({ key, text }));
  const focusFault = () =>
    requestAnimationFrame(() =>
      (holder.current?.querySelector<HTMLElement>('[aria-invalid=true]') ?? idInput())?.focus()
    );

  useSubmit(async () => {
    try {
      if (!id.trim()) {
        setFailure({ message: trans.__('Give it an identifier.') });
      } else if (await (form.current?.flush() ?? true)) {
        return (
          await store.post('child/create', { parent, id: id.trim(), template, fields: fields() })
        ).name;
      }
    } catch (error) {
      const faults = error instanceof ApiError ? error.faults : [];
      setFailure(
        faults.length
          ? { faults: new Map(faults.map(one => [one.key, one.message])) }
          : { message: messageOf(error) }
      );
    }
    focusFault();
  });

  return (
    <div className="tl-NewChild tl-Form" ref={holder}>
      <TextField
        label={trans.__('Identifier')}
        autoComplete="off"
        spellCheck={false}
        aria-invalid={!!verdict?.objection}
        aria-describedby={verdictId}
        value={id}
        onChange={text => {
          setId(text);
          setFailure({});
        }}
      >
        <div
          id={verdictId}
          className={verdict?.objection ? 'tl-Fault' : 'tl-Field-help'}
          aria-live="polite"
        >
          {verdict?.objection ??
            (verdict?.name ? (
              <strong className="tl-NewChild-name">{verdict.name}</strong>
            ) : (
              '\u00a0'
            ))}
        </div>
      </TextField>
      {level.hasNotebook && (
        <>
          <TextField
            label={trans.__('Description')}
            rows={3}
            value={JSON.parse(values.get('description') ?? '""')}
            onChange={text => set('description', text ? JSON.stringify(text) : null)}
          />
          <Select isField label={trans.__('Template')} value={template!} onChange={setTemplate}>
            {draft.templates.map((path, index) => (
              <option key={path} value={path}>
                {index ? templateLabel(path) : trans.__('%1 (default)', templateLabel(path))}
              </option>
            ))}
          </Select>
          <MetaForm
            level={level}
            values={fields()}
            saver={key => async text => set(key, text)}
            suggestions={draft.siblingFields}
            faults={failure.faults}
            handle={form}
          />
        </>
      )}
      {failure.message && failure.message !== verdict?.objection && (
        <Notice kind="error">{failure.message}</Notice>
      )}
    </div>
  );
}

/** Ask for a new child and create it. Gives its name, or undefined if the user cancelled. */
export async function askForChild(
  lab: ITierLab,
  target: Target,
  initial: readonly StoredValue[] = []
): Promise<string | undefined> {
  const [parent, draft, project] = await Promise.all([
    lab.store.get('tier', { name: target.ref }),
    lab.store.get('child/draft', { parent: target.ref }),
    openProject(lab)
  ]);
  if (project.readOnly) {
    throw new Error(project.readOnly);
  }
  const level = project.levels[draft.level];
  return showTaskDialog<string>(lab, {
    title: lab.trans.__('New %1 in %2', level.type, parent.name),
    acceptLabel: lab.trans.__('Create'),
    body: <NewChildForm parent={parent.ref} level={level} draft={draft} initial={initial} />
  });
}
