import { ISignal, Signal } from '@lumino/signaling';
import type { Sighting } from '../data/generated';
import type { IFollowing } from '../data/tokens';
import type { IResource, ITierStore } from '../tokens';
import { askAhead } from '../ui/useChildPage';

const NAMES_PER_PAGE = 20_000;

export interface IRow {
  readonly name: string;
  /** Its place in the project's levels. */
  readonly level: number;
  /** Null for the root, which has a row only if it has a notebook. */
  readonly parent: string | null;
  readonly index: number;
  readonly siblings: number;
  /** Undefined on the last level. */
  readonly expanded?: boolean;
  /** Why an expanded row has nothing under it. */
  readonly note?: 'loading' | 'empty' | Error;
}

export interface ITreeState {
  expanded: string[];
  selected: string | null;
}

/** Which tiers are expanded and selected, and the rows that follow from that. Only expanded tiers are listed. */
export class TreeModel {
  rows: readonly IRow[] = [];
  /** Why there are no rows. */
  note: IRow['note'] = 'loading';
  selected: string | null = null;
  /** Counts the requests to bring the selected row into view. */
  reveals = 0;

  constructor(private readonly _store: ITierStore) {}

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  get state(): ITreeState {
    return { expanded: [...this._expanded], selected: this.selected };
  }

  set state(state: ITreeState) {
    this._expanded = new Set([...this._expanded, ...state.expanded]);
    this.selected ??= state.selected;
    this.reveals++;
    this._update();
  }

  /** A model that is not on show asks the server for nothing. */
  set isActive(isActive: boolean) {
    this._isActive = isActive;
    this._update();
  }

  setExpanded(name: string, expanded: boolean): void {
    if (expanded !== this._expanded.has(name)) {
      this._expanded[expanded ? 'add' : 'delete'](name);
      this._update();
      if (expanded && this._isActive) {
        // The rows would ask only when they are drawn, by when the tier's page has filled the queue.
        askAhead(this._store, name);
      }
    }
  }

  collapseAll(): void {
    this._expanded.clear();
    this._update();
  }

  select(name: string): void {
    this._requests++;
    this.selected = name;
    this.reveals++;
    this._changed.emit();
  }

  /** Expand the way to the tier, and select it. Rejects if there is no such tier. */
  async reveal(name: string): Promise<void> {
    const request = ++this._requests;
    const tier = await this._store.get('tier', { name });
    if (request === this._requests) {
      tier.ancestors.forEach(ancestor => this._expanded.add(ancestor));
      this.selected = tier.name;
      this.reveals++;
      this._update();
    }
  }

  /** Keep the same tiers expanded and selected under their new names. */
  following(): IFollowing {
    const [expanded, selected] = [[...this._expanded], this.selected];
    const arrive = async (tiers: Sighting[]) => {
      expanded.forEach(name => this._expanded.delete(name));
      expanded.forEach((name, index) => this._expanded.add(tiers[index].name ?? name));
      this._update();
      const now = selected !== null && selected === this.selected ? tiers.at(-1) : undefined;
      if (now?.trashEntry) {
        this._selectNeighbour();
      } else if (now?.name && now.name !== selected) {
        await this.reveal(now.name);
      }
    };
    return { names: selected === null ? expanded : [...expanded, selected], arrive };
  }

  private _selectNeighbour(): void {
    const { parent, index = 0 } = this._lastSelectedRow ?? {};
    const siblings = this.rows.filter(row => row.parent === parent);
    const row = siblings.at(index) ?? siblings.at(-1) ?? this.rows.find(one => one.name === parent);
    if (row) {
      this.select(row.name);
    }
  }

  private _update(): void {
    this._lastSelectedRow =
      this.rows.find(row => row.name === this.selected) ?? this._lastSelectedRow;
    const used = new Set<IResource<unknown>>();
    if (this._isActive) {
      this._build(used);
    }
    for (const resource of used) {
      if (!this._subscriptions.has(resource)) {
        this._subscriptions.set(
          resource,
          resource.subscribe(() => this._update())
        );
      }
    }
    for (const [resource, unsubscribe] of this._subscriptions) {
      if (!used.has(resource)) {
        unsubscribe();
        this._subscriptions.delete(resource);
      }
    }
    this._changed.emit();
  }

  private _build(used: Set<IResource<unknown>>): void {
    const read = <T>(resource: IResource<T>) => {
      used.add(resource);
      return resource.state;
    };
    const project = read(this._store.resource('project', {})).data?.project;
    const rows: IRow[] = [];

    const childrenOf = (name: string): { names: string[]; note?: IRow['note'] } => {
      let names: string[] = [];
      for (let offset = 0, total = 1; offset < total; offset += NAMES_PER_PAGE) {
        const { data, error } = read(
          this._store.resource('children/names', { name, offset, limit: NAMES_PER_PAGE })
        );
        if (!data) {
          return { names, note: error ?? 'loading' };
        }
        [names, total] = [names.concat(data.names), data.total];
      }
      return { names, note: names.length ? undefined : 'empty' };
    };

    const add = (names: string[], parent: string | null, level: number) =>
      names.forEach((name, index) => {
        const expanded = level + 1 < project!.levels.length ? this._expanded.has(name) : undefined;
        const children = expanded ? childrenOf(name) : undefined;
        rows.push({
          name,
          level,
          parent,
          index,
          siblings: names.length,
          expanded,
          note: children?.note
        });
        if (children) {
          add(children.names, name, level + 1);
        }
      });

    this.note = undefined;
    if (project?.levels[0].hasNotebook) {
      add([project.root], null, 0);
    } else if (project) {
      const top = childrenOf(project.root);
      this.note = top.note;
      add(top.names, project.root, 1);
    }
    this.rows = rows;
  }

  private _expanded = new Set<string>();
  private _lastSelectedRow: IRow | undefined;
  private _isActive = false;
  private _requests = 0;
  private readonly _subscriptions = new Map<IResource<unknown>, () => void>();
  private readonly _changed = new Signal<this, void>(this);
}
