/** The table's routes, over the project in memory. */
import type { Scope, TableColumn, TablePage } from '../../data/generated';
import type { StandInProject } from './project';
import type { IRoutes } from './server';

/** It reads no query: the test says which tiers each one matches. */
export type Queries = Record<string, (name: string) => boolean>;

export function tableRoutes(project: StandInProject, queries: Queries): IRoutes {
  const orders: string[][] = [];

  const namesIn = (scope: Scope & Pick<TablePage, 'sort' | 'descending'>) => {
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
      'table/rows': ({ offset = 0, limit = 100, order, ...scope }) => {
        const names = order ? orders[Number(order)] : namesIn(scope);
        const rows = names
          .slice(offset, offset + limit)
          .map(name => ({ ...project.detail(name), unset: [] }));
        return { total: names.length, rows, order: String(orders.push(names) - 1) };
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
