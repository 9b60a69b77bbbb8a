import { Notification } from '@jupyterlab/apputils';
import type { ICodeCellModel } from '@jupyterlab/cells';
import React, { useState } from 'react';
import { CommandIDs, ITierLab } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Hint, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { TextField } from '../../ui/inputs';
import type { Target } from '../../ui/references';
import { ICellOutputs, keptOutputs } from './cellOutputs';

function KeepForm({ tier, cell }: { tier: Target; cell: ICellOutputs }): JSX.Element {
  const { store, trans } = useLab();
  const [typed, setTyped] = useState(cell.title);
  const [caption, setCaption] = useState('');
  const title = typed.trim().split(/\s+/).join(' ');
  const { data } = useResource('highlights/first', { name: tier.ref });
  const replace =
    !!data && (data.later.includes(title) || data.highlights.some(one => one.title === title));

  const failure = useSubmit(async () => {
    await store.post('highlights/keep', {
      name: tier.ref,
      title,
      caption,
      replace,
      outputs: cell.outputs
    });
    return title;
  });

  return (
    <div className="tl-Form">
      <TextField label={trans.__('Title')} value={typed} onChange={setTyped} />
      <TextField
        label={trans.__('Caption')}
        rows={3}
        placeholder={trans.__('Optional. Markdown and maths work.')}
        value={caption}
        onChange={setCaption}
      />
      {replace ? (
        <Notice kind="warning">
          {trans.__('This replaces the highlight of that title. The old one stays in the history.')}
        </Notice>
      ) : (
        <Hint>
          {trans.__('The outputs are kept as they are now, on the page of %1.', tier.name)}
        </Hint>
      )}
      {failure && <Notice kind="error">{failure}</Notice>}
    </div>
  );
}

/** Ask for a title, and keep the cell's outputs as a highlight of the tier. */
export async function keepCell(lab: ITierLab, tier: Target, model: ICodeCellModel): Promise<void> {
  const { commands, trans } = lab;
  const all = model.outputs.toJSON();
  const cell = keptOutputs(model.sharedModel.getSource(), all);
  if (all.some(output => output.output_type === 'error')) {
    throw new Error(trans.__('This cell failed. Mend it and run it again first.'));
  }
  if (cell.outputs.length === 0) {
    throw new Error(trans.__('This cell shows nothing to keep. Run it first.'));
  }
  const title = await showTaskDialog<string>(lab, {
    title: trans.__('Keep as highlight'),
    acceptLabel: trans.__('Keep'),
    body: <KeepForm tier={tier} cell={cell} />
  });
  if (title !== undefined) {
    const show = () => void commands.execute(CommandIDs.show, tier);
    Notification.success(trans.__('Kept “%1” for %2.', title, tier.name), {
      autoClose: 5000,
      actions: [{ label: trans.__('Show page'), callback: show }]
    });
  }
}
