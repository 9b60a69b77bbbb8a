import type { Session } from '@jupyterlab/services';
import React, { useLayoutEffect, useId, useRef, useState } from 'react';
import { messageOf } from '../../data/client';
import type { TierDetail } from '../../data/generated';
import type { ITierLab } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Button, Notice } from '../../ui/controls';
import { showTaskDialog, useSubmit } from '../../ui/dialog';
import { TextField } from '../../ui/inputs';
import { Target, useReference } from '../../ui/references';
import { openProject } from '../../ui/tierCommand';
import { useLast } from '../../ui/useLast';
import { IKernels, kernelsInTheWay } from '../kernels';
import { LooseFiles, MentioningFields, Mentions, Renamings, useMentions } from './Preview';

/** A move of up to this many tiers is over before a notice could be read. */
const QUICK_MOVE = 50;

function ParentPicker(props: {
  name: string;
  parent: string;
  onChange(parent: string): void;
}): JSX.Element {
  const { trans } = useLab();
  const [typed, setTyped] = useState('');
  const found = useLast(useResource('move/parents', { name: props.name, text: typed.trim() }).data);
  return (
    <TextField
      label={trans.__('New parent')}
      autoComplete="off"
      spellCheck={false}
      placeholder={trans.__('Type its name, or choose below')}
      value={props.parent}
      onChange={text => {
        setTyped(text);
        props.onChange(text);
      }}
    >
      <select
        className="tl-Input tl-Move-parents"
        aria-label={trans.__('Tiers that it can move under')}
        size={5}
        value={props.parent.trim()}
        onChange={({ target }) => props.onChange(target.value)}
      >
        {/* With no option to match the value, React would select the first. */}
        {!found?.tiers.some(({ name }) => name === props.parent.trim()) && (
          <option value={props.parent.trim()} hidden />
        )}
        {found?.tiers.map(({ name, info }) => (
          <option key={name} value={name}>
            {info ? `${name} — ${info}` : name}
          </option>
        ))}
        {found?.hasMore && (
          <option disabled>{trans.__('Type the start of a name to see others.')}</option>
        )}
        {found?.tiers.length === 0 && <option disabled>{trans.__('No other tier fits.')}</option>}
      </select>
    </TextField>
  );
}

interface IMoveFormProps {
  tier: TierDetail;
  firstParent: string;
  choosesParent: boolean;
  sessions: Session.IManager;
}

function MoveForm({ tier, firstParent, choosesParent, sessions }: IMoveFormProps): JSX.Element {
  const lab = useLab();
  const { store, trans } = lab;
  const name = tier.ref;
  const objectionId = useId();
  const [typedParent, setParent] = useState(firstParent);
  // Until one is typed, the server suggests one that is free under the parent.
  const [typedId, setId] = useState(choosesParent ? undefined : tier.id);
  const [refusal, setRefusal] = useState({ of: '', message: '' });
  const [kernels, setKernels] = useState<IKernels | null>(null);
  const [isBusy, setBusy] = useState(false);
  const [rewritesMentions, setRewrites] = useState(false);
  // The parent is the tier that was chosen, whatever it is called by the time of the move.
  const chosen = useReference(
    choosesParent && typedParent.trim() ? { name: typedParent.trim() } : null
  );
  const parent = choosesParent
    ? (chosen.isCurrent && chosen.ref) || typedParent.trim()
    : tier.ancestorRefs.at(-1)!;
  const asked = useResource(
    'move/preview',
    parent && typedId?.trim() !== '' ? { name, parent, id: typedId?.trim() } : null
  );
  const preview = useLast(asked.data);
  const mentions = useMentions(name);
  const id = typedId ?? preview?.id ?? tier.id;
  const isUnchanged =
    !parent ||
    !id.trim() ||
    (typedParent.trim() === tier.ancestors.at(-1) && id.trim() === tier.id);
  // One that comes after more has been typed is about a name that is no longer wanted.
  const attempt = JSON.stringify([typedParent, typedId]);
  const failure = refusal.of === attempt ? refusal.message : '';
  const objection = failure || (isUnchanged ? null : (asked.error?.message ?? preview?.objection));

  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const input = holder.current!.querySelectorAll('input')[choosesParent && firstParent ? 1 : 0];
    input.focus();
    input.select();
  }, [choosesParent, firstParent]);

  useSubmit(async () => {
    setBusy(true);
    try {
      if (!parent || !id.trim()) {
        throw new Error(
          parent ? trans.__('Give it an identifier.') : trans.__('Choose its new parent.')
        );
      }
      const newId = typedId?.trim() ?? (await store.get('move/preview', { name, parent })).id;
      return (await store.post('move', { name, parent, id: newId, rewritesMentions })).name;
    } catch (error) {
      const found = await kernelsInTheWay(lab, sessions, error).catch(() => null);
      setKernels(found);
      setRefusal({ of: attempt, message: found ? '' : messageOf(error) });
      setBusy(false);
    }
  });

  const shutDown = (those: IKernels) => {
    setKernels(null);
    holder.current!.querySelector('input')!.focus(); // The button goes, and Enter should try again.
    those.shutDown().catch(error => setRefusal({ of: attempt, message: messageOf(error) }));
  };

  return (
    <div className="tl-Move tl-Form" ref={holder}>
      {choosesParent && <ParentPicker name={name} parent={typedParent} onChange={setParent} />}
      <TextField
        label={trans.__('Identifier')}
        autoComplete="off"
        spellCheck={false}
        aria-invalid={!!objection}
        aria-describedby={objectionId}
        value={id}
        onChange={setId}
      >
        <div id={objectionId} className="tl-Fault" aria-live="polite">
          {objection}
        </div>
      </TextField>
      <div className="tl-Move-preview">
        {kernels && (
          <Notice kind="error">
            {kernels.message}
            <Button onClick={() => shutDown(kernels)}>{trans.__('Shut Down')}</Button>
          </Notice>
        )}
        {isBusy && (mentions.tiers ?? Infinity) > QUICK_MOVE && (
          <Notice>{trans.__('Moving… A large branch takes a while.')}</Notice>
        )}
        {preview?.wasUsed && !isUnchanged && (
          <Notice kind="warning">
            {trans.__(
              'Another tier had the name %1. It may still be on a label.',
              preview.renamings[0].new
            )}
          </Notice>
        )}
        <Renamings
          renamings={isUnchanged ? [] : (preview?.renamings ?? [])}
          total={mentions.tiers}
        />
        <LooseFiles tier={name} />
        <MentioningFields tier={name} rewrites={rewritesMentions} onChange={setRewrites} />
        <Mentions {...mentions} />
      </div>
    </div>
  );
}

/**
 * Ask for a new name, and move the tier. Gives that name, or undefined if the user cancelled.
 * `parent` is the one to start from, null if it is still to be chosen, and undefined if it is to stay.
 */
export async function askToMove(
  lab: ITierLab,
  sessions: Session.IManager,
  target: Target,
  parent: string | null | undefined
): Promise<string | undefined> {
  const { store, trans } = lab;
  const [tier, project] = await Promise.all([
    store.get('tier', { name: target.ref }),
    openProject(lab)
  ]);
  const { name } = tier;
  if (project.readOnly || !tier.level) {
    throw new Error(project.readOnly ?? trans.__('%1 is the root. Select a tier under it.', name));
  }
  const ownParent = tier.ancestors.at(-1)!;
  if (parent === ownParent) {
    return; // It was dropped where it is.
  }
  // On the top level there is only one parent to have.
  const choosesParent = parent !== undefined && tier.level > 1;
  return showTaskDialog<string>(lab, {
    title: choosesParent ? trans.__('Move %1', name) : trans.__('Rename %1', name),
    acceptLabel: choosesParent ? trans.__('Move') : trans.__('Rename'),
    body: (
      <MoveForm
        tier={tier}
        firstParent={choosesParent ? (parent ?? '') : ownParent}
        choosesParent={choosesParent}
        sessions={sessions}
      />
    )
  });
}
