import React, { useState } from 'react';
import type { ITierLab } from '../../tokens';
import { useLab } from '../../ui/context';
import { Hint, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { Select, TextField } from '../../ui/inputs';
import type { Target } from '../../ui/references';

/** No tier has a slash in its name. */
const UNCHOSEN = '/';

interface IChoice {
  parent: Target;
  /** What its children are called, such as DataSet. */
  type: string;
  existing: readonly Target[];
}

function ChildChooser({ parent, type, existing }: IChoice): JSX.Element {
  const { store, trans } = useLab();
  // Of several, none is chosen beforehand: an Enter would then file them under the wrong technique.
  const [chosen, setChosen] = useState(existing.length > 1 ? UNCHOSEN : (existing[0]?.name ?? ''));
  const [id, setId] = useState('');
  const failure = useSubmit<Target>(async () => {
    if (chosen === UNCHOSEN) {
      throw new Error(trans.__('Choose the %1 that they belong to.', type));
    }
    const create = () => store.post('child/create', { parent: parent.ref, id: id.trim() });
    return existing.find(one => one.name === chosen) ?? store.get('tier', await create());
  });
  return (
    <div className="tl-Form">
      <Hint>{trans.__('%1 keeps its files in a folder for each %2.', parent.name, type)}</Hint>
      {existing.length > 0 && (
        <Select isField label={type} value={chosen} onChange={setChosen}>
          {chosen === UNCHOSEN && <option value={UNCHOSEN}>{trans.__('Choose…')}</option>}
          {existing.map(({ name }) => (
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

/** Ask which child files are for, and create it if it is new. Gives it, or undefined if the user cancelled. */
export function chooseChild(lab: ITierLab, choice: IChoice): Promise<Target | undefined> {
  return showTaskDialog<Target>(lab, {
    title: lab.trans.__('Where do these files go?'),
    acceptLabel: lab.trans.__('Upload'),
    body: <ChildChooser {...choice} />
  });
}
