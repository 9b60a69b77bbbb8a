import type { IStateDB } from '@jupyterlab/statedb';
import React, { useState } from 'react';
import type { OpenProject } from '../data/generated';
import { useLab, useResource } from '../ui/context';
import { Awaited, Hint } from '../ui/controls';
import { byName } from '../ui/references';
import { useChoices } from './choices';
import { Comparison } from './Comparison';

interface ISearchPageProps {
  state: IStateDB;
  /** A new object each time that a search is asked for, even the same one. */
  asked?: { query: string };
}

function Search({ state, asked, project }: ISearchPageProps & { project: OpenProject }) {
  const { trans } = useLab();
  const id = `tierlab-choices:search:${project.path}`;
  const [choices, choose] = useChoices(state, id);
  const [taken, setTaken] = useState<typeof asked>();
  if (choices && asked && asked !== taken) {
    setTaken(asked);
    choose({ query: asked.query, level: undefined, view: 'table' });
    return null;
  }
  return (
    choices && (
      <Comparison
        id={id}
        title={trans.__('Results')}
        project={project}
        top={byName(project.root)}
        depth={0}
        choices={choices}
        choose={choose}
        spansLevels
      />
    )
  );
}

export default function SearchPage(props: ISearchPageProps): JSX.Element {
  const { trans } = useLab();
  const { data, error } = useResource('project', {});
  return (
    <div className="tl-Page">
      <div className="tl-Heading-line">
        <h2>{trans.__('Search')}</h2>
      </div>
      {data?.project ? (
        <Search {...props} project={data.project} key={data.project.path} />
      ) : data && !error ? (
        <Hint>{trans.__('No project is open. Open or create one in the tierlab sidebar.')}</Hint>
      ) : (
        <Awaited error={error} kind="error" />
      )}
    </div>
  );
}
