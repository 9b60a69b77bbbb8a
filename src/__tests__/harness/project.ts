/** A project in memory, like that of tests/lab_project.py, and the routes that read and edit its tiers. */
import { UUID } from '@lumino/coreutils';
import type {
  BulkEdit,
  CellEdit,
  Level,
  Problem,
  StoredValue,
  TierDetail
} from '../../data/generated';
import { IRoutes, refusal } from './server';

/** The declared fields of a sample, as pydantic describes them. */
export const SAMPLE_FIELDS: Record<string, object> = {
  solvent: { enum: ['water', 'ethanol', 'DMF'], type: 'string' },
  temperature: { type: 'number', minimum: 20, maximum: 400, 'x-unit': '°C' },
  coats: { type: 'integer', default: 1 },
  purity: { anyOf: [{ type: 'number' }, { type: 'null' }] },
  sealed: { type: 'boolean' },
  made_on: { type: 'string', format: 'date' },
  dopants: { type: 'array', items: { type: 'string' } }
};

const STARTED = '2025-03-01T10:00:00+01:00';
const TIERS = {
  WP1: { description: 'Oxide coatings' },
  WP2: { description: 'Membranes' },
  WP10: { description: 'Pilot line' },
  'WP1.1': { description: 'Firing series' },
  'WP1.2': { description: 'Ageing' },
  'WP1.1a': { description: 'Fired cool', solvent: 'water', temperature: 100, oven: 'B' },
  'WP1.1b': { description: 'Fired warm', solvent: 'DMF', temperature: 200, purity: 0.97 },
  'WP1.1c': { description: 'Fired hot', solvent: 'DMF', temperature: 350, dopants: ['Al'] }
};

function ancestorsOf(name: string): string[] {
  const parts = /^(WP\d+)(\.\d+)?([^-]+)?(-.+)?$/.exec(name)?.slice(1).filter(Boolean) ?? [];
  return parts.map((_, index) => parts.slice(0, index).join('') || 'Home');
}

export class StandInProject {
  /** Each tier's fields, as JSON text. */
  readonly tiers = new Map<string, Map<string, string>>([['Home', new Map()]]);
  readonly problems = new Map<string, Problem[]>();
  declared = SAMPLE_FIELDS;

  constructor() {
    Object.entries(TIERS).forEach(([name, values]) => this.set(name, values));
  }

  /** Change fields behind the browser's back, or create the tier with them. */
  set(name: string, values: Record<string, unknown>): void {
    const fields = this.tiers.get(name) ?? new Map([['started', JSON.stringify(STARTED)]]);
    Object.entries(values).forEach(([key, value]) => fields.set(key, JSON.stringify(value)));
    this.tiers.set(name, fields);
  }

  /** A tier with no children gets another name, behind the browser's back. */
  move(name: string, newName: string): void {
    this.tiers.set(newName, this.tiers.get(name)!);
    this.tiers.delete(name);
  }

  /** As the server's, it stays with the tier and tells nothing of its name. */
  refOf(name: string): string {
    const fields = this.tiers.get(name)!;
    if (!this._refs.has(fields)) {
      this._refs.set(fields, `${this.path}/${this._refs.size}`);
    }
    return this._refs.get(fields)!;
  }

  /** The name that the tier of a reference has now, if it is there. A name is given back. */
  nameOf(given: string): string {
    return [...this.tiers.keys()].find(name => this.refOf(name) === given) ?? given;
  }

  text(name: string, key: string): string | null {
    return this.tiers.get(name)!.get(key) ?? null;
  }

  value(name: string, key: string): unknown {
    return JSON.parse(this.text(name, key) ?? 'null') ?? undefined;
  }

  /** The tiers under this one: all of them, or those of one level. */
  under(given: string, level?: number | null): string[] {
    const isUnder = (one: string) => {
      const ancestors = ancestorsOf(one);
      return (
        ancestors.includes(this.nameOf(given)) && ancestors.length === (level ?? ancestors.length)
      );
    };
    return [...this.tiers.keys()]
      .filter(isUnder)
      .sort(new Intl.Collator('en', { numeric: true }).compare);
  }

  detail(given: string): TierDetail {
    const name = this.nameOf(given);
    const fields = this.tiers.get(name);
    if (!fields) {
      throw refusal(404, `There is no ${name}.`);
    }
    const ancestors = ancestorsOf(name);
    return {
      name,
      id: name.replace(ancestors.at(-1) ?? '', '').replace(/^(WP|\.|-)/, ''),
      level: ancestors.length,
      ref: this.refOf(name),
      ancestors,
      ancestorRefs: ancestors.map(one => this.refOf(one)),
      info: String(this.value(name, 'description') ?? '').split('\n')[0],
      outcome: '',
      started: STARTED,
      problems: this.problems.get(name) ?? [],
      notebookPath: `${name}.ipynb`,
      folderPath: name,
      sharesFolder: ancestors.length === 3,
      fields: [...fields].map(([key, text]) => ({ key, text })),
      missing: []
    };
  }

  routes(): IRoutes {
    const children = (name: string) => this.under(name, this.detail(name).level + 1);
    return {
      get: {
        project: () => ({
          project: { root: 'Home', path: this.path, levels: this._levels(), readOnly: null },
          error: null
        }),
        tier: ({ name }) => this.detail(name),
        'tier/whereabouts': ({ name }) => ({
          name: this.tiers.has(this.nameOf(name)) ? this.nameOf(name) : null,
          trashEntry: null
        }),
        'mentions/renamed': ({ name }) => this.detail(name),
        'tier/reference': ({ name = '' }) => ({
          tier: this.tiers.has(name) ? { name, ref: this.refOf(name) } : null
        }),
        children: ({ name, offset = 0, limit = Infinity }) => ({
          total: children(name).length,
          tiers: children(name)
            .slice(offset, offset + limit)
            .map(child => this.detail(child))
        }),
        'children/refs': ({ name }) => ({
          total: children(name).length,
          names: children(name),
          refs: children(name).map(one => this.refOf(one))
        })
      },
      post: {
        'tier/update': ({ name, changes, expected = [] }) => {
          this._expect(name, expected);
          changes.forEach(({ key, text }) => this._edit(key, [{ name, new: text }]));
          return {};
        },
        'tiers/set': ({ names, change, expected = [] }) => {
          names.forEach(name => this._expect(name, expected));
          const cells = names.map(name => ({ name, new: change.text }));
          return this._edit(change.key, cells);
        },
        'tiers/undo': ({ key, cells }) => {
          cells.forEach(cell => this._expect(cell.name, [{ key, text: cell.new }]));
          const inverse = cells.map(({ name, old }) => ({ name, new: old }));
          return this._edit(key, inverse);
        }
      }
    };
  }

  private _levels(): Level[] {
    return ['Home', 'WorkPackage', 'Experiment', 'Sample', 'DataSet'].map(type => ({
      type,
      hasNotebook: type !== 'Home' && type !== 'DataSet',
      holdsData: type === 'DataSet',
      fieldsSchema: JSON.stringify({ properties: type === 'Sample' ? this.declared : {} }),
      privateKeys: type === 'Sample' ? ['api_key'] : []
    }));
  }

  private _expect(given: string, expected: StoredValue[]): void {
    const { name } = this.detail(given);
    const conflicts = expected
      .filter(({ key, text }) => text !== this.text(name, key))
      .map(({ key }) => ({ key, text: this.text(name, key) }));
    if (conflicts.length) {
      throw refusal(409, `Somebody has since changed ${conflicts[0].key} of ${name}.`, {
        conflicts
      });
    }
  }

  private _edit(key: string, wanted: Omit<CellEdit, 'old'>[]): BulkEdit {
    const cells = wanted
      .map(cell => ({ ...cell, old: this.text(this.nameOf(cell.name), key) }))
      .filter(cell => cell.old !== cell.new);
    for (const { name, new: text } of cells) {
      const fields = this.tiers.get(this.nameOf(name))!;
      void (text === null ? fields.delete(key) : fields.set(key, text));
    }
    return { key, cells, stamp: '' };
  }

  private readonly _refs = new Map<object, string>();
  /** A table's undo steps are kept by reference, and must not pass to the next test. */
  readonly path = UUID.uuid4();
}
