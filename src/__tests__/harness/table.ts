/** The table's routes, over the project in memory. */
import type { TableColumn, TablePage } from '../../data/generated';
import type { StandInProject } from './project';
import { IRoutes, refusal } from './server';

/** It reads no query: the test says which tiers each one matches. */
export type Queries = Record<string, (name: string) => boolean>;

export function tableRoutes(project: StandInProject, queries: Queries): IRoutes {
  const orders: string[][] = [];

  const namesIn = (scope: Pick<TablePage, 'name' | 'level' | 'query' | 'sort' | 'descending'>) => {
    const { name, level, query, sort = 'name', descending } = scope;
    const names = project
      .under(name, level)
      .filter(query ? (queries[query] ?? (() => false)) : Boolean);
    if (sort !== 'name') {
      names.sort(
        (one, other) => Number(project.value(one, sort)) - Number(project.value(other, sort))
      );
    }
    return descending ? names.reverse() : names;
  };

  const refsIn = ({ order, ...scope }: TablePage) =>
    order
      ? orders[Number(order)].filter(ref => project.nameOf(ref) !== ref)
      : namesIn(scope).map(name => project.refOf(name));

  const columnOf = (key: string, names: string[]): TableColumn => {
    const values = names.map(name => project.value(name, key)).filter(one => one !== undefined);
    const declared = project.declared[key] as { type?: string; 'x-unit'?: string } | undefined;
    const type = Array.isArray(values[0]) ? 'array' : (declared?.type ?? typeof values[0]);
    const kinds = {
      number: 'number',
      integer: 'number',
      boolean: 'boolean',
      array: 'list'
    } as const;
    const kind = kinds[type as keyof typeof kinds] ?? 'text';
    return {
      key,
      kind,
      readsAs: kind,
      unit: declared?.['x-unit'] ?? null,
      count: values.length,
      differs: new Set(names.map(name => project.text(name, key))).size > 1,
      nested: false
    };
  };

  return {
    get: {
      'table/columns': scope => {
        const names = namesIn(scope);
        const stored = names.flatMap(name => [...project.tiers.get(name)!.keys()]);
        const keys = new Set([
          ...(scope.level === 3 ? Object.keys(project.declared) : []),
          ...stored
        ]);
        const columns = [...keys].map(key => columnOf(key, names));
        return { total: names.length, columns, highlightTitles: [] };
      },
      'table/rows': ({ offset = 0, limit = 100, ...scope }) => {
        const refs = refsIn(scope);
        const rows = refs
          .slice(offset, offset + limit)
          .map(ref => ({ ...project.detail(ref), unset: [] }));
        return { total: refs.length, rows, order: scope.order ?? String(orders.push(refs) - 1) };
      },
      'table/span': ({ oneEnd, otherEnd = oneEnd, ...scope }) => {
        const refs = refsIn(scope);
        const ends = oneEnd ? [refs.indexOf(oneEnd), refs.indexOf(otherEnd!)] : [0, refs.length];
        if (ends.includes(-1)) {
          throw refusal(404, 'That row is no longer in the table.');
        }
        const offset = Math.min(...ends);
        return { offset, refs: refs.slice(offset, Math.max(...ends) + 1) };
      },
      'table/values': ({ keys = '[]', ...scope }) => {
        const names = namesIn(scope);
        const values = (JSON.parse(keys) as string[]).map(key =>
          names.map(name => (project.value(name, key) ?? null) as number | string | null)
        );
        return { total: names.length, names, values };
      }
    }
  };
}
