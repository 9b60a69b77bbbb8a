import React, { useState } from 'react';
import type { ITierLab } from '../../tokens';
import { useLab } from '../../ui/context';
import { Hint, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { Select, TextField } from '../../ui/inputs';

interface IChoice {
  parent: string;
  /** What its children are called, such as DataSet. */
  type: string;
  existing: readonly string[];
}

function ChildChooser({ parent, type, existing }: IChoice): JSX.Element {
  const { store, trans } = useLab();
  const [chosen, setChosen] = useState(existing[0] ?? '');
  const [id, setId] = useState('');
  const failure = useSubmit(
    async () => chosen || (await store.post('child/create', { parent, id: id.trim() })).name
  );
  return (
    <div className="tl-Form">
      <Hint>{trans.__('%1 keeps its files in a folder for each %2.', parent, type)}</Hint>
      {existing.length > 0 && (
        <Select isField label={type} value={chosen} onChange={setChosen}>
          {existing.map(name => (
            <option key={name}>{name}</option>
          ))}
          <option value="">{trans.__('New %1', type)}</option>
        </Select>
      )}
      {!chosen && (
        <TextField
          label={trans.__('Identifier')}
          placeholder={trans.__('The technique, such as XRD')}
          value={id}
          onChange={setId}
        />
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
