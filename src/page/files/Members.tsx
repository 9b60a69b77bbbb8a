import React, { useState } from 'react';
import type { Member } from '../../data/generated';
import { useLab } from '../../ui/context';
import { Hint } from '../../ui/controls';
import { Disclosure } from '../../ui/Disclosure';
import { FileLink } from './FileLink';

const withoutModule = (className: string) => className.replace(/^(\w+\.)+(?=\w+$)/, '');

function Rows({ parent, depth }: { parent: Member; depth: number }): JSX.Element {
  const { trans } = useLab();
  const note = (text: string) => (
    <tr>
      <td colSpan={4} style={{ paddingLeft: 20 + 16 * depth }}>
        <Hint>{text}</Hint>
      </td>
    </tr>
  );
  return (
    <>
      {parent.members.map((member, index) => (
        <Row key={`${index} ${member.name}`} member={member} depth={depth} />
      ))}
      {depth === 0 && parent.problem && note(parent.problem)}
      {parent.truncated && note(trans.__('There are more members than can be listed here.'))}
    </>
  );
}

function Row({ member, depth }: { member: Member; depth: number }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const { name, type, detail, shape, preview, problem, jupyterPath, dataset } = member;
  const hasRows = member.members.length > 0 || member.truncated;
  return (
    <>
      <tr>
        <th scope="row" style={{ paddingLeft: 16 * depth + (hasRows ? 0 : 20) }}>
          {hasRows ? (
            <Disclosure isOpen={isOpen} onChange={setOpen}>
              {name}
            </Disclosure>
          ) : jupyterPath ? (
            <FileLink path={jupyterPath}>{name}</FileLink>
          ) : (
            name
          )}
        </th>
        <td>
          {type}{' '}
          {detail && (
            <span className="tl-Hint" title={detail}>
              {withoutModule(detail)}
            </span>
          )}
        </td>
        <td>{shape?.join(' × ')}</td>
        <td>
          {problem ?? (preview && <code>{preview}</code>)}
          {dataset && <FileLink path={dataset}>dataset.txt</FileLink>}
        </td>
      </tr>
      {isOpen && <Rows parent={member} depth={depth + 1} />}
    </>
  );
}

/** A meta-based directory or a protocol tree. */
export function Members({ top }: { top: Member }): JSX.Element {
  const { trans } = useLab();
  const columns = [trans.__('Member'), trans.__('Type'), trans.__('Shape'), trans.__('Preview')];
  const kind =
    top.type === 'protocol-tree' ? trans.__('Protocol tree') : trans.__('Meta-based directory');
  return (
    <div className="tl-Listing-scroller" tabIndex={0}>
      <table className="tl-Listing tl-Members">
        <caption>
          {kind} {top.detail && <code>{top.detail}</code>}{' '}
          {top.dataset && <FileLink path={top.dataset}>{trans.__('Open its data set')}</FileLink>}
        </caption>
        <thead>
          <tr>
            {columns.map(column => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          <Rows parent={top} depth={0} />
        </tbody>
      </table>
    </div>
  );
}
