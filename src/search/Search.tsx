import React, { KeyboardEvent, ReactNode, useEffect, useRef, useState } from 'react';
import type { SearchHits } from '../data/generated';
import { CommandIDs } from '../tokens';
import { useLab, useResource } from '../ui/context';
import { Button, Hint, Notice } from '../ui/controls';
import { targetOf } from '../ui/references';
import { useSettled } from '../ui/useSettled';
import { useSignal } from '../ui/useSignal';
import { Hits, pageOf } from './Hits';
import type { SearchModel } from './model';
import { COMPLAIN_AFTER_MS, QueryInput } from './QueryInput';

const SEARCH_AFTER_MS = 60;
const EXAMPLES = ['temperature > 300', 'started >= 2025-03', 'tag:repeat or has:conclusion'];

function Examples(): JSX.Element {
  const { trans } = useLab();
  return (
    <div className="tl-Search-examples">
      <Hint>{trans.__('Type words, a name, or a query such as these:')}</Hint>
      {EXAMPLES.map(example => (
        <code key={example}>{example}</code>
      ))}
    </div>
  );
}

function Summary({ query, found }: { query: string; found: SearchHits }): JSX.Element {
  const { commands, trans } = useLab();
  const { total, progress, unknownFields } = found;
  return (
    <>
      <div className="tl-Search-summary">
        <span role="status">
          {total > 0 && trans._n('%2 tier', '%2 tiers', total, total.toLocaleString())}
          {total === 0 && progress.isComplete && trans.__('No tier matches.')}
        </span>
        {total > 0 && commands.hasCommand(CommandIDs.showTable) && (
          <Button onClick={() => void commands.execute(CommandIDs.showTable, { query })}>
            {trans.__('Show as table')}
          </Button>
        )}
      </div>
      {!progress.isComplete && (
        <label className="tl-Search-progress">
          {trans.__('Still indexing: %1 tiers so far.', progress.tiers.toLocaleString())}
          <progress />
        </label>
      )}
      {progress.isComplete && unknownFields.length > 0 && (
        <Hint>{trans.__('No tier has a field named %1.', unknownFields.join(', '))}</Hint>
      )}
    </>
  );
}

/** The sidebar's search box. While it holds a query, the results stand in place of the children. */
export function Search(props: { model: SearchModel; children: ReactNode }): JSX.Element {
  const { model } = props;
  const { commands, store, trans } = useLab();
  const box = useRef<HTMLDivElement>(null);
  const { text, wantsFocus } = useSignal(model.changed, () => model.state);
  // With this the server starts on its index, so that the first search need not wait.
  useEffect(() => void store.get('search/progress', {}).catch(() => undefined), [store]);

  const focusBox = () => box.current?.querySelector('input')?.focus();
  useEffect(() => {
    if (wantsFocus) {
      model.update({ wantsFocus: false });
      focusBox();
      box.current?.querySelector('input')?.select();
    }
  });

  const typed = text.trim();
  const query = useSettled(typed, SEARCH_AFTER_MS);
  const { data, error } = useResource('search', query ? pageOf(query) : null);
  // The last results stay while the next are on their way, or while the query is half typed.
  const [shown, setShown] = useState<{ query: string; found: SearchHits } | null>(null);
  if (typed && data && !data.fault && data !== shown?.found) {
    setShown({ query, found: data });
  } else if (!typed && shown) {
    setShown(null);
  }
  const isWrong = useSettled(typed, COMPLAIN_AFTER_MS) === typed && !!data?.fault;
  const results = isWrong ? null : shown;

  const showFirst = async () => {
    const hit = (await store.get('search', { query: typed, limit: 1 })).hits.at(0);
    return hit && commands.execute(CommandIDs.show, { ...targetOf(hit), keepFocus: true });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === 'ArrowDown') {
      event.preventDefault();
      const next = '.tl-Hits, [role=treeitem][tabindex="0"]';
      box.current?.parentElement?.querySelector<HTMLElement>(next)?.focus();
    } else if (event.key === 'Enter' && typed) {
      showFirst().catch(() => undefined); // The results' own request says what went wrong.
    }
  };

  return (
    <>
      <div className="tl-Search" role="search" ref={box}>
        <QueryInput
          value={text}
          onChange={value => model.update({ text: value })}
          label={trans.__('Search tiers')}
          placeholder={trans.__('Search: words, or field > value')}
          onKeyDown={onKeyDown}
        />
        {typed && error && <Notice kind="error">{error.message}</Notice>}
        {typed && !error && !isWrong && !results && <Hint>{trans.__('Searching…')}</Hint>}
        {results && <Summary {...results} />}
        {(isWrong || (results?.found.total === 0 && results.found.progress.isComplete)) && (
          <Examples />
        )}
      </div>
      {!typed && props.children}
      {results && results.found.total > 0 && (
        <Hits
          key={results.query}
          query={results.query}
          total={results.found.total}
          onLeave={focusBox}
        />
      )}
    </>
  );
}
