import { caretDownIcon, caretRightIcon } from '@jupyterlab/ui-components';
import React, { KeyboardEvent, useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import { CommandIDs } from '../tokens';
import { useLab } from '../ui/context';
import { describeProblem, ProblemMark } from '../ui/ProblemMark';
import { targetAt, targetOf, tierAttributes } from '../ui/references';
import { useChildPage } from '../ui/useChildPage';
import { useVirtualRows } from '../ui/useVirtualRows';
import { TreeKeyboard } from './keyboard';
import type { IRow, TreeModel } from './model';

const ROW_HEIGHT = 24;
const INDENT = 14;

interface IRowProps {
  row: IRow;
  model: TreeModel;
  depth: number;
  top: number;
  isTabStop: boolean;
}

function Row({ row, model, depth, top, isTabStop }: IRowProps): JSX.Element {
  const { commands, trans } = useLab();
  const { name, ref, expanded, note } = row;
  const summary = useChildPage(row.parent, row.index).tiers.find(tier => tier.ref === ref);
  const problem = summary?.problems.find(({ kind }) => kind === 'unreadable');
  const info =
    note instanceof Error ? note.message : problem ? describeProblem(problem) : summary?.info;
  const Caret = (expanded ? caretDownIcon : caretRightIcon).react;
  return (
    <div
      className="tl-Tree-row"
      role="treeitem"
      aria-level={depth + 1}
      aria-posinset={row.index + 1}
      aria-setsize={row.siblings}
      aria-expanded={expanded}
      aria-selected={ref === model.selected?.ref}
      aria-busy={note === 'loading' || undefined}
      draggable={row.level > 0}
      {...tierAttributes(row)}
      data-level={row.level}
      data-last-level={expanded === undefined || undefined}
      tabIndex={isTabStop ? 0 : -1}
      title={info ? `${name}\n${info}` : name}
      style={{ top, paddingLeft: 4 + depth * INDENT }}
      onClick={event => {
        if (event.detail < 2) {
          model.select(row);
          model.setExpanded(ref, expanded !== undefined);
          void commands.execute(CommandIDs.show, { name, ref, keepFocus: true });
        }
      }}
      onDoubleClick={() => void commands.execute(CommandIDs.open, { name, ref })}
    >
      <span
        className="tl-Tree-caret"
        data-empty={note === 'empty' || undefined}
        onClick={event => {
          if (expanded !== undefined) {
            event.stopPropagation();
            model.setExpanded(ref, !expanded);
          }
        }}
        onDoubleClick={event => event.stopPropagation()}
      >
        {expanded !== undefined && <Caret tag="span" />}
      </span>
      <span className="tl-Tree-name">{name}</span> <ProblemMark problems={summary?.problems} />
      <span className="tl-Tree-info">{info || (note === 'empty' ? trans.__('(empty)') : '')}</span>
    </div>
  );
}

/** Only the rows in view are in the document, and the selected one, so that it keeps the focus. */
export function Tree({ model }: { model: TreeModel }): JSX.Element {
  const { commands, trans } = useLab();
  const { rows, selected, reveals } = model;
  const keyboard = useMemo(() => new TreeKeyboard(model), [model]);
  const selectedIndex = useMemo(
    () => rows.findIndex(row => row.ref === selected?.ref),
    [rows, selected]
  );
  const tabStop = Math.max(selectedIndex, 0);
  const { scroller, virtual, drawn } = useVirtualRows(rows.length, ROW_HEIGHT, 8, tabStop);

  // A revealed row may arrive later than the request, when its parents have been listed.
  const revealed = useRef(-1);
  useEffect(() => {
    if (selectedIndex >= 0 && revealed.current !== reveals && scroller.current?.clientHeight) {
      revealed.current = reveals;
      virtual.scrollToIndex(selectedIndex);
    }
  });

  const hasFocus = !!scroller.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    if (hasFocus) {
      const row = scroller.current?.querySelector<HTMLElement>('[aria-selected=true]');
      (row ?? scroller.current)?.focus({ preventScroll: true });
    }
    // eslint-disable-next-line react-hooks/exhaustive-deps -- focus follows the selection, and not the reverse.
  }, [selectedIndex, reveals]);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey !== event.altKey || event.metaKey) {
      return; // Both together are AltGr, which types a character.
    }
    const focused = targetAt(event.target);
    if (focused && focused.ref !== model.selected?.ref && !keyboard.isTyping) {
      model.select(focused);
    }
    if (!keyboard.handle(event.key)) {
      if (model.selected === null || (event.key !== 'Enter' && event.key !== ' ')) {
        return;
      }
      void commands.execute(event.key === ' ' ? CommandIDs.show : CommandIDs.open, {
        ...(model.selectedRow ? targetOf(model.selectedRow) : model.selected),
        keepFocus: true
      });
    }
    event.preventDefault();
  };

  return (
    <div
      className="tl-Tree"
      role="tree"
      aria-label={trans.__('Tiers')}
      tabIndex={-1}
      ref={scroller}
      onKeyDown={onKeyDown}
    >
      <div role="presentation" style={{ height: virtual.getTotalSize() }}>
        {drawn.map(index => (
          <Row
            key={rows[index].ref}
            row={rows[index]}
            model={model}
            depth={rows[index].level - rows[0].level}
            top={index * ROW_HEIGHT}
            isTabStop={index === tabStop}
          />
        ))}
      </div>
    </div>
  );
}
