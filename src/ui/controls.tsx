/** The small pieces that all views share. */
import { Button as LabButton, ellipsesIcon, LabIcon } from '@jupyterlab/ui-components';
import React, { ButtonHTMLAttributes, ReactNode } from 'react';
import { CommandIDs } from '../tokens';
import { useLab } from './context';
import { Target, targetOf, tierAttributes } from './references';

type ButtonProps = ButtonHTMLAttributes<HTMLButtonElement>;

export function Button({ primary, ...props }: ButtonProps & { primary?: boolean }): JSX.Element {
  return (
    <button type="button" {...props} className={`tl-Button ${primary ? 'jp-mod-accept' : ''}`} />
  );
}

export function IconButton({
  icon,
  label,
  ...props
}: ButtonProps & { icon: LabIcon; label: string }): JSX.Element {
  return (
    <LabButton
      type="button"
      minimal
      title={label}
      aria-label={label}
      {...props}
      className="tl-IconButton"
    >
      <icon.react tag="span" />
    </LabButton>
  );
}

/** Opens the context menu of the place where it stands, which plugins and the user's settings add to. */
export function MenuButton(): JSX.Element {
  const { trans } = useLab();
  const open = ({ currentTarget }: React.MouseEvent) => {
    const { left, bottom } = currentTarget.getBoundingClientRect();
    const options = { bubbles: true, cancelable: true, clientX: left, clientY: bottom };
    currentTarget.dispatchEvent(new MouseEvent('contextmenu', options));
  };
  return (
    <IconButton
      icon={ellipsesIcon}
      label={trans.__('More actions')}
      aria-haspopup="menu"
      onClick={open}
    />
  );
}

export function Notice(props: { kind?: 'error' | 'warning'; children: ReactNode }): JSX.Element {
  return (
    <div
      className={`tl-Notice jp-mod-${props.kind ?? 'info'}`}
      role={props.kind === 'error' ? 'alert' : 'status'}
    >
      {props.children}
    </div>
  );
}

/** What is wrong with an input. With nothing to say, it takes no room. */
export function Fault({ id, children }: { id?: string; children: ReactNode }): JSX.Element | null {
  return children ? (
    <div id={id} className="tl-Fault" role="alert">
      {children}
    </div>
  ) : null;
}

/** What an empty or loading place says. */
export function Hint(props: { children: ReactNode }): JSX.Element {
  return <p className="tl-Hint">{props.children}</p>;
}

export function Section(props: {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}): JSX.Element {
  return (
    <section className="tl-Section">
      <div className="tl-Section-head">
        <h3>{props.title}</h3>
        {props.actions}
      </div>
      {props.children}
    </section>
  );
}

/** Leads to the tier's page, or with `opens` to its notebook. */
export function TierLink(props: {
  tier: Target;
  opens?: boolean;
  children?: ReactNode;
}): JSX.Element {
  const { commands } = useLab();
  const command = props.opens ? CommandIDs.open : CommandIDs.show;
  return (
    <button
      type="button"
      className="tl-Link"
      {...tierAttributes(props.tier)}
      onClick={() => void commands.execute(command, targetOf(props.tier))}
    >
      {props.children ?? props.tier.name}
    </button>
  );
}

/** Stands in for an answer that has not come. Without a `kind`, a failure is told quietly. */
export function Awaited(props: { error?: Error; kind?: 'error' | 'warning' }): JSX.Element {
  const { trans } = useLab();
  const { error, kind } = props;
  return error && kind ? (
    <Notice kind={kind}>{error.message}</Notice>
  ) : (
    <Hint>{error?.message ?? trans.__('Loading…')}</Hint>
  );
}
