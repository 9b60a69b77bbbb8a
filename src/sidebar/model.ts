import { ISignal, Signal } from '@lumino/signaling';
import type { IResource, ITierStore } from '../tokens';
import { byName, Target, targetOf } from '../ui/references';
import { askAhead } from '../ui/useChildPage';

const NAMES_PER_PAGE = 20_000;

/** The root never moves, and its name serves as its reference. */
export interface IRow extends Readonly<Target> {
  /** Its place in the project's levels. */
  readonly level: number;
  /** A reference. Null for the root, which has a row only if it has a notebook. */
  readonly parent: string | null;
  readonly index: number;
  readonly siblings: number;
  /** Undefined on the last level. */
  readonly expanded?: boolean;
  /** Why an expanded row has nothing under it. */
  readonly note?: 'loading' | 'empty' | Error;
}

/** References, or names where release 0.1 kept it. */
export interface ITreeState {
  expanded: string[];
  selected: string | null;
}

/** Which tiers are expanded and selected, and the rows that follow from that. Only expanded tiers are listed. */
export class TreeModel {
  rows: readonly IRow[] = [];
  /** Why there are no rows. */
  note: IRow['note'] = 'loading';
  selected: Target | null = null;
  /** Counts the requests to bring the selected row into view. */
  reveals = 0;

  constructor(private readonly _store: ITierStore) {}

  get changed(): ISignal<this, void> {
    return this._changed;
  }

  get state(): ITreeState {
    return { expanded: [...this._expanded], selected: this.selected?.ref ?? null };
  }

  set state(state: ITreeState) {
    this._expanded = new Set([...this._expanded, ...state.expanded]);
    this.selected ??= state.selected === null ? null : byName(state.selected);
    this.reveals++;
    this._update();
  }

  /** A model that is not on show asks the server for nothing. */
  set isActive(isActive: boolean) {
    this._isActive = isActive;
    this._update();
  }

  get selectedRow(): IRow | undefined {
    return this.rows.find(row => row.ref === this.selected?.ref);
  }

  setExpanded(ref: string, expanded: boolean): void {
    if (expanded !== this._expanded.has(ref)) {
      this._expanded[expanded ? 'add' : 'delete'](ref);
      this._update();
      if (expanded && this._isActive) {
        // The rows would ask only when they are drawn, by when the tier's page has filled the queue.
        askAhead(this._store, ref);
      }
    }
  }

  collapseAll(): void {
    this._expanded.clear();
    this._update();
  }

  select(tier: Target): void {
    this._requests++;
    this.selected = targetOf(tier);
    this.reveals++;
    this._changed.emit();
  }

  /** Expand the way to the tier of this name or reference, and select it. Rejects if there is no such tier. */
  async reveal(name: string): Promise<void> {
    const request = ++this._requests;
    const tier = await this._store.get('tier', { name });
    if (request === this._requests) {
      tier.ancestorRefs.forEach((ref, depth) =>
        this._expanded.add(depth ? ref : tier.ancestors[0])
      );
      this.selected = tier.level ? targetOf(tier) : byName(tier.name);
      this.reveals++;
      this._update();
    }
  }

  /** After anybody's move: keep the selected tier in view, or go on to its neighbour if it is in the trash. */
  async followSelected(): Promise<void> {
    const { selected } = this;
    const now = selected && (await this._store.get('tier/whereabouts', { name: selected.ref }));
    if (now && selected === this.selected) {
      if (now.trashEntry) {
        this._selectNeighbour();
      } else if (now.name && now.name !== selected.name) {
        await this.reveal(selected.ref);
      }
    }
  }

  private _selectNeighbour(): void {
    const { parent, index = 0 } = this._lastSelectedRow ?? {};
    const siblings = this.rows.filter(row => row.parent === parent);
    const row = siblings.at(index) ?? siblings.at(-1) ?? this.rows.find(one => one.ref === parent);
    if (row) {
      this.select(row);
    }
  }

  private _update(): void {
    this._lastSelectedRow = this.selectedRow ?? this._lastSelectedRow;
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

    const childrenOf = (name: string): { tiers: Target[]; note?: IRow['note'] } => {
      let tiers: Target[] = [];
      for (let offset = 0, total = 1; offset < total; offset += NAMES_PER_PAGE) {
        const { data, error } = read(
          this._store.resource('children/refs', { name, offset, limit: NAMES_PER_PAGE })
        );
        if (!data) {
          return { tiers, note: error ?? 'loading' };
        }
        const page = data.names.map((name, index) => ({ name, ref: data.refs[index] }));
        [tiers, total] = [tiers.concat(page), data.total];
      }
      return { tiers, note: tiers.length ? undefined : 'empty' };
    };

    const add = (tiers: Target[], parent: string | null, level: number) =>
      tiers.forEach(({ name, ref }, index) => {
        // What was kept across a reload is only a reference or only a name.
        if (level && this._expanded.delete(name)) {
          this._expanded.add(ref);
        }
        if (level && (this.selected?.name === ref || this.selected?.ref === name)) {
          this.selected = { name, ref };
        }
        const expanded = level + 1 < project!.levels.length ? this._expanded.has(ref) : undefined;
        const children = expanded ? childrenOf(ref) : undefined;
        rows.push({
          name,
          ref,
          level,
          parent,
          index,
          siblings: tiers.length,
          expanded,
          note: children?.note
        });
        if (children) {
          add(children.tiers, ref, level + 1);
        }
      });

    this.note = undefined;
    if (project?.levels[0].hasNotebook) {
      add([byName(project.root)], null, 0);
    } else if (project) {
      const top = childrenOf(project.root);
      this.note = top.note;
      add(top.tiers, project.root, 1);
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
