import React, { lazy, ReactNode, useMemo } from 'react';
import { historyOf } from '../actions/edits';
import type { OpenProject } from '../data/generated';
import { QueryInput } from '../search/QueryInput';
import { useLab, useResource } from '../ui/context';
import { Awaited, Button, Hint, Notice, Section } from '../ui/controls';
import { Select } from '../ui/inputs';
import { Boundary } from '../ui/LabWidget';
import type { Target } from '../ui/references';
import { useLast } from '../ui/useLast';
import { useSettled } from '../ui/useSettled';
import type { View } from './choices';
import { fieldsOf } from './fields';
import { TableView } from './TableView';
import type { IViewProps } from './views';

const Gallery = lazy(() => import('./Gallery'));
const PlotView = lazy(() => import('./PlotView'));

const TYPING_PAUSE_MS = 120;

interface IComparisonProps extends Pick<IViewProps, 'title' | 'project' | 'choices' | 'choose'> {
  /** Tells this one's edits from those of others. */
  id: string;
  /** The tier whose descendants are compared, and its level. */
  top: Target;
  depth: number;
  /** Whether rows of all levels can be shown together. */
  spansLevels?: boolean;
  actions?: ReactNode;
}

/** The levels under this one whose tiers have fields. */
export function levelsBelow(project: OpenProject, depth: number): number[] {
  return project.levels.flatMap((level, index) =>
    index > depth && level.hasNotebook ? index : []
  );
}

/** Some tiers, with a filter, as a table, a gallery or a plot. */
export function Comparison(props: IComparisonProps): JSX.Element {
  const { store, trans } = useLab();
  const { project, top, depth, choices, choose } = props;
  const { level, view } = choices;
  const query = useSettled(choices.query.trim(), TYPING_PAUSE_MS);
  // With neither a level nor a query, the server would give only the children.
  const scope = { name: top.ref, level, query: query || (level === undefined ? 'has:name' : '') };
  const { data, error } = useResource('table/columns', { ...scope, early: true });
  // While a query is loading or half typed, the last answer stays up.
  const columns = useLast(data);
  const fields = useMemo(() => fieldsOf(columns?.columns ?? [], trans), [columns, trans]);
  const depths = useMemo(() => levelsBelow(project, depth), [project, depth]);
  const levels = useMemo(
    () => (level === undefined ? depths : [level]).map(index => project.levels[index]),
    [project, depths, level]
  );

  const shared: IViewProps = {
    title: props.title,
    project,
    levels,
    top,
    scope,
    request: { ...scope, sort: choices.sort ?? 'name', descending: choices.descending },
    showsChildren: !props.spansLevels && level === depth + 1,
    total: columns?.total ?? 0,
    fields,
    highlightTitles: columns?.highlightTitles ?? [],
    hasFailed: !!error,
    choices,
    choose
  };
  const views: Record<View, string> = {
    table: trans.__('Table'),
    gallery: trans.__('Gallery'),
    plot: trans.__('Plot')
  };
  const switcher = (
    <span className="tl-Switch" role="group" aria-label={trans.__('View')}>
      {Object.entries(views).map(([id, label]) => (
        <Button key={id} aria-pressed={id === view} onClick={() => choose({ view: id as View })}>
          {label}
        </Button>
      ))}
    </span>
  );

  return (
    <div className="tl-Comparison">
      <Section
        title={props.title}
        actions={
          <>
            {switcher}
            {props.actions}
          </>
        }
      >
        <div className="tl-Tools">
          <div className="tl-Comparison-query">
            <QueryInput
              label={props.spansLevels ? trans.__('Search') : trans.__('Filter')}
              value={choices.query}
              onChange={text => choose({ query: text })}
            />
          </div>
          {(depths.length > 1 || props.spansLevels) && (
            <Select
              label={trans.__('Show')}
              value={level ?? ''}
              onChange={value =>
                choose({ level: value ? Number(value) : undefined, sort: undefined })
              }
            >
              {props.spansLevels && <option value="">{trans.__('All types')}</option>}
              {depths.map(index => (
                <option key={index} value={index}>
                  {trans.__('%1s', project.levels[index].type)}
                </option>
              ))}
            </Select>
          )}
        </div>
        {/* The box itself points at what is wrong with a query. */}
        {error && !(query && error.status === 422) && <Notice kind="error">{error.message}</Notice>}
        {view === 'table' && <TableView {...shared} history={historyOf(store, props.id)} />}
        {view !== 'table' && !!columns?.total && (
          <Boundary key={view}>
            {view === 'gallery' ? <Gallery {...shared} /> : <PlotView {...shared} />}
          </Boundary>
        )}
        {!columns && !error && <Awaited />}
        {data?.total === 0 && (
          <Hint>
            {query ? trans.__('Nothing matches. Try fewer words.') : trans.__('None yet.')}
          </Hint>
        )}
      </Section>
    </div>
  );
}
