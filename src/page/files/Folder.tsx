import { fileIcon, folderIcon, spreadsheetIcon } from '@jupyterlab/ui-components';
import React, { useState } from 'react';
import type { FileRow } from '../../data/generated';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Button, Hint } from '../../ui/controls';
import { Disclosure } from '../../ui/Disclosure';
import { formatSize, formatTime } from '../../ui/format';
import { warningIcon } from '../../ui/icons';
import { Pager } from '../../ui/Pager';
import { useLast } from '../../ui/useLast';
import { FileLink } from './FileLink';
import { Members } from './Members';
import { QuickPlot } from './QuickPlot';
import { Thumbnail } from './Thumbnail';

const PAGE_SIZE = 50;
const PLOTTED_UNASKED_UP_TO = 1e6;

interface IFolderProps {
  /** The reference of the tier, from whose folder `path` starts. */
  name: string;
  path: string;
  /** Whether a lone table is plotted without a click. */
  isData: boolean;
}

function Row(props: { folder: IFolderProps; file: FileRow; startsOpen: boolean }): JSX.Element {
  const { trans } = useLab();
  const { folder, file } = props;
  const [isOpen, setOpen] = useState(props.startsOpen);
  const { kind, size, modified } = file;
  const icon = kind === 'table' ? spreadsheetIcon : fileIcon;
  return (
    <li data-drop-path={kind === 'folder' ? file.path : undefined}>
      <div className="tl-FileRow">
        {kind === 'folder' ? (
          <Disclosure isOpen={isOpen} onChange={setOpen}>
            <folderIcon.react tag="span" />
            {file.name}
          </Disclosure>
        ) : kind === 'unreachable' ? (
          <span className="tl-FileRow-name">
            <warningIcon.react tag="span" />
            {file.name}
          </span>
        ) : (
          <FileLink path={file.jupyterPath}>
            <span className="tl-FileRow-name">
              {kind === 'image' ? (
                <Thumbnail name={folder.name} file={file} />
              ) : (
                <icon.react tag="span" />
              )}
              {file.name}
            </span>
          </FileLink>
        )}
        {kind === 'unreachable' ? (
          <Hint>
            {file.isLink
              ? trans.__('A link to something that is not there. Is its drive connected?')
              : trans.__('It cannot be read. Ask its owner for access.')}
          </Hint>
        ) : (
          file.isLink && <Hint>{trans.__('link')}</Hint>
        )}
        {kind === 'table' && (
          <Button
            aria-label={trans.__('Plot %1', file.name)}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            {trans.__('Plot')}
          </Button>
        )}
        <span className="tl-FileRow-size">{size !== null && formatSize(size)}</span>
        <span className="tl-FileRow-time">
          {modified !== null && formatTime(new Date(modified * 1000).toISOString())}
        </span>
      </div>
      {isOpen && (
        <div className="tl-Files-inner">
          {kind === 'folder' && <Folder {...folder} path={file.path} />}
          {kind === 'table' && <QuickPlot name={folder.name} file={file} />}
        </div>
      )}
    </li>
  );
}

function FolderMembers({ name, path }: IFolderProps): JSX.Element {
  const { data, error } = useResource('files/members', { name, path });
  return data ? <Members top={data} /> : <Awaited error={error} />;
}

export function Folder(props: IFolderProps): JSX.Element {
  const { trans } = useLab();
  const { name, path, isData } = props;
  const [offset, setOffset] = useState(0);
  const [containing, setContaining] = useState<string>();
  const [showsFiles, setShowsFiles] = useState(false);
  const state = useResource('files', { name, path, containing, offset, limit: PAGE_SIZE });
  const data = useLast(state.data, state.error);
  if (!data) {
    return <Awaited error={state.error} kind="error" />;
  }
  const { rows, total, hasMembers } = data;
  const tables = rows.filter(file => file.kind === 'table' && !/\.txt$/i.test(file.name));
  const isSmall = total <= PAGE_SIZE && containing === undefined;
  const lone = isData && isSmall && tables.length === 1 ? tables[0] : undefined;
  return (
    <>
      {hasMembers && (
        <>
          <FolderMembers {...props} />
          <Disclosure isOpen={showsFiles} onChange={setShowsFiles}>
            {trans.__('Its files')}
          </Disclosure>
        </>
      )}
      {(showsFiles || !hasMembers) && (
        <>
          {!isSmall && (
            <div className="tl-Files-tools">
              <input
                type="search"
                className="tl-Input"
                aria-label={trans.__('Filter files by name')}
                placeholder={trans.__('Filter by name')}
                value={containing ?? ''}
                onChange={({ target }) => {
                  setContaining(target.value);
                  setOffset(0);
                }}
              />
              <Pager offset={offset} size={PAGE_SIZE} total={total} onChange={setOffset} />
            </div>
          )}
          {total === 0 && (
            <Hint>
              {containing
                ? trans.__('No name has that in it.')
                : trans.__('No files yet. Drop some here.')}
            </Hint>
          )}
          <ul className="tl-Files-list">
            {rows.map(file => (
              <Row
                key={file.name}
                folder={props}
                file={file}
                startsOpen={file === lone && file.size! <= PLOTTED_UNASKED_UP_TO}
              />
            ))}
          </ul>
        </>
      )}
    </>
  );
}
