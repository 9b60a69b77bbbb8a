import type { IStateDB } from '@jupyterlab/statedb';
import { useCallback, useEffect, useState } from 'react';

export type View = 'table' | 'gallery' | 'plot';

/** How the user has arranged one tier's table, gallery and plot. Fields are named by their keys. */
export interface IChoices {
  view: View;
  level?: number;
  query: string;
  sort?: string;
  descending: boolean;
  differencesOnly: boolean;
  order: string[];
  widths: Record<string, number>;
  /** Only the columns that the user ticked or unticked, so that a new field appears by itself. */
  shown: Record<string, boolean>;
  x?: string;
  y?: string;
  colour?: string;
  logX: boolean;
  logY: boolean;
  highlight?: string;
  captions?: string[];
  cardWidth: number;
}

export type Choose = (changes: Partial<IChoices>) => void;

export const DEFAULT_CHOICES: IChoices = {
  view: 'table',
  query: '',
  descending: false,
  differencesOnly: false,
  order: [],
  widths: {},
  shown: {},
  logX: false,
  logY: false,
  cardWidth: 280
};

/**
 * The choices kept under `id` in JupyterLab's workspace. Null until they are read.
 * Release 0.1 kept a tier's under its name, `oldId`. They are taken from there, so that no later tier gets them too.
 */
export function useChoices(state: IStateDB, id: string, oldId?: string): [IChoices | null, Choose] {
  const [made, setMade] = useState<Partial<IChoices> | null>(null);
  const [isChanged, setChanged] = useState(false);
  const [firstOldId] = useState(oldId);
  useEffect(() => {
    const fetch = async () => {
      const kept = await state.fetch(id);
      const old = !kept && firstOldId && (await state.fetch(firstOldId));
      if (old) {
        await state.save(id, old);
        await state.remove(firstOldId);
      }
      return kept ?? (old || undefined);
    };
    void fetch()
      .catch(() => undefined)
      .then(kept => setMade((kept ?? {}) as Partial<IChoices>));
  }, [state, id, firstOldId]);
  useEffect(() => {
    if (isChanged) {
      void state.save(id, { ...made });
    }
  }, [state, id, made, isChanged]);
  const choose = useCallback<Choose>(changes => {
    setMade(before => ({ ...before, ...changes }));
    setChanged(true);
  }, []);
  return [made && { ...DEFAULT_CHOICES, ...made }, choose];
}
