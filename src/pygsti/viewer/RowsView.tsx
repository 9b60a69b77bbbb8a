import React, { useMemo, useState } from 'react';
import { useLab } from '../../ui/context';
import { Hint, Notice } from '../../ui/controls';
import { useSettled } from '../../ui/useSettled';
import { Table } from '../parser';
import { CircuitDetail } from './CircuitDetail';
import { countColumns, MAX_COLUMNS } from './counts';
import { ExportButton } from './ExportButton';
import { formatCount } from './format';
import { Grid, ISelection } from './Grid';
import { DictionaryRows, firstAtLeast, rowOnLine, RowsDocument, rowsOf } from './rows';

/** From here on a search is felt, so it waits for a pause in the typing. */
const MANY_ROWS = 20_000;
const PAUSE_MS = 300;

interface IProps {
  document: RowsDocument;
  source: Uint8Array;
  path: string;
  /** A new object selects the circuit on that line, if there is one. */
  target: { line: number } | null;
}

/** A list, a dictionary or a data set: its circuits above, and the selected one below. */
export function RowsView({ document, source, path, target }: IProps): JSX.Element {
  const { trans } = useLab();
  const rows = useMemo(() => rowsOf(document, source), [document, source]);
  const [typed, setTyped] = useState('');
  const settled = useSettled(typed.trim(), rows.rowCount > MANY_ROWS ? PAUSE_MS : 0);
  const filter = typed && settled;
  const [chosen, setChosen] = useState<ISelection>({ row: 0 });
  const shown = useMemo(() => (filter ? rows.filter(filter) : null), [rows, filter]);
  const count = shown?.length ?? rows.rowCount;

  const [reached, setReached] = useState(target);
  if (target !== reached) {
    setReached(target);
    const row = target && rowOnLine(rows, target.line);
    if (row !== null) {
      setTyped('');
      setChosen({ row });
    }
  }

  // The chosen row may be filtered out, or gone from the file. Then the first stands in.
  const rowAt = (index: number) => (shown ? shown[index] : index);
  const index = firstAtLeast(count, rowAt, chosen.row);
  const row = index < count && rowAt(index) === chosen.row ? chosen.row : rowAt(0);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- each of these is a reason to scroll to the row
  const selection = useMemo(() => ({ row }), [row, chosen, filter]);

  const table = rows instanceof Table ? rows : null;
  const exported = (): RowsDocument => {
    if (document.kind !== 'dict' || !shown) {
      return document;
    }
    const names = Array.from(shown, one => (rows as DictionaryRows).name(one));
    const content = Object.fromEntries(names.map(name => [name, document.content[name]]));
    return { ...document, content };
  };
  const total = formatCount(rows.rowCount);
  return (
    <>
      <div className="tl-Gst-bar">
        <input
          type="search"
          className="tl-Input jp-mod-code"
          aria-label={trans.__('Filter circuits')}
          placeholder={trans.__('Filter circuits')}
          spellCheck={false}
          value={typed}
          onChange={event => setTyped(event.target.value)}
        />
        <span role="status" className="tl-Gst-summary">
          {shown
            ? trans._n(
                '%2 of %3 circuit',
                '%2 of %3 circuits',
                rows.rowCount,
                formatCount(count),
                total
              )
            : trans._n('%2 circuit', '%2 circuits', rows.rowCount, total)}
        </span>
        <ExportButton path={path} document={exported} rows={shown} />
        {table?.hasTimes && <ExportButton path={path} document={exported} rows={shown} series />}
      </div>
      {countColumns(table) > MAX_COLUMNS && (
        <Notice kind="warning">
          {trans.__('The first %1 columns are shown. The CSV has all.', formatCount(MAX_COLUMNS))}
        </Notice>
      )}
      {count > 0 ? (
        <>
          <Grid rows={rows} shown={shown} selection={selection} onSelect={setChosen} />
          <CircuitDetail rows={rows} row={row} />
        </>
      ) : (
        <Hint>
          {shown
            ? trans.__(
                'No circuit contains “%1”. Type a part as the file writes it, capitals too.',
                filter
              )
            : document.kind === 'data' || document.kind === 'multi'
              ? trans.__(
                  'No circuit has counts. For a blank template, tick “Keep lines without counts”.'
                )
              : trans.__('This file has no circuits.')}
        </Hint>
      )}
    </>
  );
}
