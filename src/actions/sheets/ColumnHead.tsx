import React, { useState } from 'react';
import type { SheetColumn } from '../../data/generated';
import { useLab } from '../../ui/context';
import type { IPreviewProps } from './Guesses';

// No heading can be one of these.
const [GUESS, DROP, OTHER] = ['\0guess', '\0drop', '\0other'];

/** A column's heading, with what it is read as and its type, both of which can be changed. */
export function ColumnHead(
  props: IPreviewProps & { column: SheetColumn; number: number }
): JSX.Element {
  const { trans } = useLab();
  const { session, preview, column, number } = props;
  const [isNaming, setIsNaming] = useState(false);
  const { options } = session.state;
  const chosen = options.columns?.find(choice => choice.column === number);
  const chosenType = options.types?.find(choice => choice.column === number)?.value;
  const title = column.heading || column.letters;
  const roles = {
    name: trans.__('The name'),
    id: trans.__('The id'),
    ignored: trans.__('Left out'),
    new: column.key === column.heading ? trans.__('New field') : trans.__('New: %1', column.key),
    declared: column.key,
    existing: column.key
  };
  const kinds: Record<string, string> = {
    text: trans.__('Text'),
    number: trans.__('Number'),
    boolean: trans.__('True or false'),
    date: trans.__('Date'),
    list: trans.__('List'),
    json: trans.__('JSON')
  };
  const offered = ['name', 'id', ...preview.keys];
  const typed = chosen?.value && !offered.includes(chosen.value) ? chosen.value : null;

  const choose = (value: string) => {
    setIsNaming(value === OTHER);
    if (value !== OTHER) {
      session.chooseForColumn(
        'columns',
        number,
        value === GUESS ? undefined : value === DROP ? null : value
      );
    }
  };
  const label = trans.__('Read %1 as', title);
  return (
    <th scope="col" data-invalid={column.hasProblem || undefined}>
      <div>
        <span className="tl-Hint">{column.letters}</span> {column.heading}
      </div>
      {isNaming ? (
        <input
          className="tl-Input"
          aria-label={label}
          autoFocus
          defaultValue={typed ?? column.heading}
          onBlur={event => choose(event.target.value.trim() || GUESS)}
          onKeyDown={event => event.key === 'Enter' && event.currentTarget.blur()}
        />
      ) : (
        <select
          className="tl-Input"
          aria-label={label}
          value={chosen ? (chosen.value ?? DROP) : GUESS}
          onChange={event => choose(event.target.value)}
        >
          <option value={GUESS}>{chosen ? trans.__('Automatic') : roles[column.role]}</option>
          {typed && <option value={typed}>{typed}</option>}
          <option value={DROP}>{trans.__('Leave it out')}</option>
          {offered.map((key, index) => (
            <option key={index} value={key}>
              {[roles.name, roles.id][index] ?? key}
            </option>
          ))}
          <option value={OTHER}>{trans.__('Another field…')}</option>
        </select>
      )}
      {(column.role === 'new' || column.role === 'existing') && (
        <select
          className="tl-Input"
          aria-label={trans.__('Type of %1', title)}
          value={chosenType ?? column.kind}
          onChange={event => session.chooseForColumn('types', number, event.target.value)}
        >
          {Object.entries(kinds).map(([kind, text]) => (
            <option key={kind} value={kind}>
              {text}
            </option>
          ))}
        </select>
      )}
    </th>
  );
}
