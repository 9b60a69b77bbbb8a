import { downloadIcon, fileUploadIcon, redoIcon, undoIcon } from '@jupyterlab/ui-components';
import React, { KeyboardEvent, useCallback, useMemo, useState } from 'react';
import type { EditHistory, IStep, Way } from '../actions/edits';
import { messageOf } from '../data/client';
import type { BulkEdit } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab } from '../ui/context';
import { Button, IconButton, Notice } from '../ui/controls';
import { showTaskDialog } from '../ui/dialog';
import { Check } from '../ui/inputs';
import { useSignal } from '../ui/useSignal';
import { FieldPicker } from './FieldPicker';
import { Grid } from './Grid';
import { SetField } from './SetField';
import { useCellEditing } from './useCellEditing';
import { chosenFields, idOf } from './useColumns';
import { useRows } from './useRows';
import { useSelection } from './useSelection';
import type { IViewProps } from './views';

export function TableView(props: IViewProps & { history: EditHistory }): JSX.Element {
  const lab = useLab();
  const { commands, trans } = lab;
  const { project, request, fields, choices, choose, history } = props;
  const [[first, last], setRange] = useState([0, 0]);
  const onRange = useCallback((from: number, to: number) => setRange([from, to]), []);
  const rowsId = JSON.stringify(request);
  // If an edit re-sorted or filtered the rows, the next row down would not be the one that the user saw there.
  const [held, setHeld] = useState<{ rowsId: string; order?: string } | null>(null);
  if (held && held.rowsId !== rowsId) {
    setHeld(null);
  }
  const shownRequest = held?.order ? { ...request, order: held.order } : request;
  const rows = useRows(shownRequest, first, last);
  const holdOrder = () => {
    if (!held?.order && (request.sort !== 'name' || request.query)) {
      setHeld({ rowsId, order: rows.order });
    }
  };
  const steps = useSignal(history.changed, () => history.state);
  const [news, setNews] = useState<{ done?: string; failure?: string; stuck?: Way }>({});
  const onError = (error: unknown) => setNews({ failure: messageOf(error) });
  const selection = useSelection(shownRequest, rows, onError);
  const editing = useCellEditing(project, history, holdOrder, onError);

  const { shown, order, differencesOnly } = choices;
  const chosen = useMemo(() => chosenFields(fields, shown), [fields, shown]);
  const visible = useMemo(() => {
    const place = ({ key }: { key: string }) => order.indexOf(idOf(key)) + 1 || Infinity;
    return chosen
      .filter(field => field.differs || !differencesOnly)
      .sort((one, other) => place(one) - place(other) || 0);
  }, [chosen, order, differencesOnly]);

  const tell = ({ key, cells }: BulkEdit) =>
    setNews({
      done: trans._n('Changed %2 in %1 row.', 'Changed %2 in %1 rows.', cells.length, key)
    });
  const describe = ({ edit, refs = [], source }: IStep) => {
    const row = refs.length === 1 && rows.loaded.find(one => one.ref === refs[0]);
    if (!edit) {
      return trans.__('the import of %1', source || trans.__('pasted cells'));
    }
    return row
      ? trans.__('%1 of %2', edit.key, row.name)
      : trans._n('%2 in %1 row', '%2 in %1 rows', edit.cells.length, edit.key);
  };
  const step = (way: Way) =>
    void history.step(way).then(
      edit => (edit ? tell(edit) : setNews({})),
      error => setNews({ failure: messageOf(error), stuck: way })
    );
  const setField = async () => {
    const refs = await selection.prune();
    if (!refs.length) {
      throw new Error(trans.__('The selected rows are no longer in the table. Select others.'));
    }
    const edit = await showTaskDialog<BulkEdit>(lab, {
      title: trans._n('Set a field on %1 row', 'Set a field on %1 rows', refs.length),
      acceptLabel: trans.__('Set'),
      body: (
        <SetField
          refs={refs}
          levels={props.levels}
          fields={fields}
          examples={rows.loaded}
          history={history}
        />
      )
    });
    if (edit) {
      tell(edit);
      await selection.prune();
    }
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const key = event.key.toLowerCase();
    const isTyping = (event.target as Element).closest('.tl-CellEditor, .tl-Input');
    if ((event.ctrlKey || event.metaKey) && !isTyping && (key === 'z' || key === 'y')) {
      event.preventDefault();
      step(key === 'y' || event.shiftKey ? 'redo' : 'undo');
    }
  };

  const isLocked = project.readOnly !== null;
  const { size } = selection.refs;
  const equal = chosen.length - visible.length;
  const columns = visible.map(field => field.key);
  return (
    <div onKeyDown={onKeyDown}>
      <div className="tl-Tools">
        <FieldPicker
          label={trans.__('Columns')}
          fields={fields}
          chosen={chosen}
          onToggle={({ key }, on) => choose({ shown: { ...shown, [idOf(key)]: on } })}
        >
          <Button onClick={() => choose({ shown: {}, order: [], widths: {} })}>
            {trans.__('Reset columns')}
          </Button>
        </FieldPicker>
        <Check
          label={trans.__('Differences only')}
          checked={differencesOnly}
          onChange={on => choose({ differencesOnly: on })}
        />
        {size > 0 && (
          <Button disabled={isLocked} onClick={() => void setField().catch(onError)}>
            {trans._n('Set a field on %1 row…', 'Set a field on %1 rows…', size)}
          </Button>
        )}
        <span className="tl-Tools-end">
          <IconButton
            icon={undoIcon}
            label={
              steps.undo.length
                ? trans.__('Undo %1', describe(steps.undo.at(-1)!))
                : trans.__('Undo')
            }
            disabled={!steps.undo.length}
            onClick={() => step('undo')}
          />
          <IconButton
            icon={redoIcon}
            label={
              steps.redo.length
                ? trans.__('Redo %1', describe(steps.redo.at(-1)!))
                : trans.__('Redo')
            }
            disabled={!steps.redo.length}
            onClick={() => step('redo')}
          />
          {props.showsChildren && commands.hasCommand(CommandIDs.import) && (
            <Button
              disabled={isLocked}
              onClick={() =>
                void commands.execute(CommandIDs.import, {
                  parent: props.top.name,
                  ref: props.top.ref
                })
              }
            >
              <fileUploadIcon.react tag="span" />
              {trans.__('Import')}
            </Button>
          )}
          {commands.hasCommand(CommandIDs.export) && (
            <Button
              disabled={!rows.total}
              onClick={() =>
                void commands.execute(CommandIDs.export, { ...request, ...props.top, columns })
              }
            >
              <downloadIcon.react tag="span" />
              {trans.__('Export')}
            </Button>
          )}
        </span>
      </div>
      {news.failure && (
        <Notice kind="error">
          <span>{news.failure}</span>
          <Button
            onClick={() => {
              if (news.stuck) {
                history.skip(news.stuck);
              }
              setNews({});
            }}
          >
            {news.stuck ? trans.__('Skip this step') : trans.__('Dismiss')}
          </Button>
        </Notice>
      )}
      {rows.error && !props.hasFailed && <Notice kind="error">{rows.error.message}</Notice>}
      {(!!rows.total || editing.open.length > 0) && (
        <Grid
          title={props.title}
          project={project}
          fields={visible}
          rows={rows}
          request={shownRequest}
          rowsId={rowsId}
          choices={choices}
          choose={choose}
          selection={selection}
          editing={editing}
          onRange={onRange}
          onError={onError}
          onLeave={() => setHeld(null)}
        />
      )}
      <p className="tl-Hint tl-Status" role="status">
        {!!rows.total && <span>{trans._n('%1 row', '%1 rows', rows.total)}</span>}
        {!!rows.total && equal > 0 && (
          <span>{trans._n('%1 equal column hidden', '%1 equal columns hidden', equal)}</span>
        )}
        {held && <span>{trans.__('Rows keep their places until you leave the table.')}</span>}
        {news.done && <span>{news.done}</span>}
      </p>
    </div>
  );
}
