import React, { useId, useState } from 'react';
import { messageOf } from '../../data/client';
import type { ITierLab } from '../../tokens';
import { useLab } from '../../ui/context';
import { Hint, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';

interface IChoice {
  parent: string;
  /** What its children are called, such as DataSet. */
  type: string;
  existing: readonly string[];
}

function ChildChooser({ parent, type, existing }: IChoice): JSX.Element {
  const { store, trans } = useLab();
  const prefix = useId();
  const [chosen, setChosen] = useState(existing[0] ?? '');
  const [id, setId] = useState('');
  const [failure, setFailure] = useState('');
  useSubmit(async () => {
    try {
      return chosen || (await store.post('child/create', { parent, id: id.trim() })).name;
    } catch (error) {
      setFailure(messageOf(error));
    }
  });
  return (
    <div className="tl-Form">
      <Hint>{trans.__('%1 keeps its files in a folder for each %2.', parent, type)}</Hint>
      {existing.length > 0 && (
        <div className="tl-Field">
          <label htmlFor={`${prefix}child`}>{type}</label>
          <select
            id={`${prefix}child`}
            className="tl-Input"
            value={chosen}
            onChange={event => setChosen(event.target.value)}
          >
            {existing.map(name => (
              <option key={name}>{name}</option>
            ))}
            <option value="">{trans.__('New %1', type)}</option>
          </select>
        </div>
      )}
      {!chosen && (
        <div className="tl-Field">
          <label htmlFor={`${prefix}id`}>{trans.__('Identifier')}</label>
          <input
            id={`${prefix}id`}
            className="tl-Input"
            placeholder={trans.__('The technique, such as XRD')}
            value={id}
            onChange={event => setId(event.target.value)}
          />
        </div>
      )}
      {failure && <Notice kind="error">{failure}</Notice>}
    </div>
  );
}

/** Ask which child files are for, and create it if it is new. Gives its name, or undefined if the user cancelled. */
export function chooseChild(lab: ITierLab, choice: IChoice): Promise<string | undefined> {
  return showTaskDialog<string>(lab, {
    title: lab.trans.__('Where do these files go?'),
    acceptLabel: lab.trans.__('Upload'),
    body: <ChildChooser {...choice} />
  });
}
