/** How the sheet was read, and what stands in the way of importing it. */
import React, { useId } from 'react';
import type { SheetOptions, SheetPreview } from '../../data/generated';
import { useLab } from '../../ui/context';
import { Button, Hint, Notice } from '../../ui/controls';
import { Select } from '../../ui/inputs';
import type { ImportSession } from './session';

export interface IPreviewProps {
  session: ImportSession;
  preview: SheetPreview;
}

type Guessed = 'sheet' | 'encoding' | 'delimiter' | 'decimal' | 'dateOrder' | 'template';

const ENCODINGS = {
  'utf-8': 'UTF-8',
  'utf-16': 'UTF-16',
  cp1252: 'Windows-1252',
  cp1250: 'Windows-1250',
  cp1251: 'Windows-1251',
  cp1253: 'Windows-1253',
  cp1254: 'Windows-1254',
  cp850: 'DOS 850',
  mac_roman: 'Mac Roman',
  cp932: 'Shift JIS',
  gb18030: 'GB 18030',
  cp950: 'Big5',
  cp949: 'EUC-KR'
};

export function Guesses({ session, preview }: IPreviewProps): JSX.Element {
  const { trans } = useLab();
  const rowId = useId();
  const { options } = session.state;

  const choice = (option: Guessed, label: string, labels: Record<string, string>) => {
    const guess = option === 'template' ? preview.templates[0] : preview[option];
    const value = options[option] ?? guess ?? '';
    return (
      <Select
        label={label}
        value={value}
        onChange={chosen => session.choose({ [option]: chosen || null })}
      >
        {(!value || options[option]) && <option value="">{trans.__('Automatic')}</option>}
        {Object.entries({ ...labels, ...(value && { [value]: labels[value] ?? value }) }).map(
          ([one, text]) => (
            <option key={one} value={one}>
              {text}
            </option>
          )
        )}
      </Select>
    );
  };
  const named = (values: string[], label = (value: string) => value) =>
    Object.fromEntries(values.map(value => [value, label(value)]));

  return (
    <div className="tl-Import-guesses" role="group" aria-label={trans.__('How it is read')}>
      {preview.sheets.length ? (
        choice('sheet', trans.__('Sheet'), named(preview.sheets))
      ) : (
        <>
          {choice('encoding', trans.__('Encoding'), ENCODINGS)}
          {choice('delimiter', trans.__('Delimiter'), {
            '\t': trans.__('Tab'),
            ',': trans.__('Comma'),
            ';': trans.__('Semicolon'),
            '|': trans.__('Vertical bar'),
            ' ': trans.__('Space')
          })}
        </>
      )}
      <div>
        <label htmlFor={rowId}>{trans.__('Headings in row')}</label>
        <input
          id={rowId}
          className="tl-Input"
          inputMode="numeric"
          size={4}
          placeholder={String(preview.headerRow ?? '')}
          value={options.headerRow ?? ''}
          onChange={({ target }) =>
            session.choose({
              headerRow: Number(target.value.replace(/\D/g, '').slice(0, 7)) || null
            })
          }
        />
      </div>
      {choice('decimal', trans.__('Decimal mark'), {
        '.': trans.__('Point: 2.5'),
        ',': trans.__('Comma: 2,5')
      })}
      {choice('dateOrder', trans.__('Dates'), {
        dmy: trans.__('Day first'),
        mdy: trans.__('Month first'),
        ymd: trans.__('Year first')
      })}
      {preview.templates.length > 1 &&
        choice(
          'template',
          trans.__('Template'),
          named(preview.templates, path => path.replace(/.*\/|(\.tmplt)?\.ipynb$/g, ''))
        )}
    </div>
  );
}

export function Obstacles(props: IPreviewProps & { wasRefused: boolean }): JSX.Element {
  const { trans } = useLab();
  const { session, preview } = props;
  const answer = (option: string | null, value: string): SheetOptions =>
    option === 'decimal' ? { decimal: value } : { dateOrder: value };
  return (
    <div className="tl-Import-obstacles">
      {props.wasRefused && !preview.fingerprint && (
        <Notice kind="error">
          {trans.__('Nothing was imported yet. Mend what is marked, or leave those rows out.')}
        </Notice>
      )}
      {preview.problems.map(({ message, option, answers }) => (
        <Notice key={message} kind={answers.length ? 'warning' : 'error'}>
          {message}
          {answers.map(({ value, meaning }) => (
            <Button key={value} onClick={() => session.choose(answer(option, value))}>
              {meaning}
            </Button>
          ))}
        </Notice>
      ))}
      {preview.notes.map(note => (
        <Hint key={note}>{note}</Hint>
      ))}
    </div>
  );
}
