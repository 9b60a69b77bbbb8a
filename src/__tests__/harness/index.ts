/** Runs the real plugins, views and store in jsdom, with stand-ins for JupyterLab's shell and for the server. */
import { Dialog, Notification } from '@jupyterlab/apputils';
import { IDocumentManager } from '@jupyterlab/docmanager';
import {
  IRenderMimeRegistry,
  RenderMimeRegistry,
  standardRendererFactories
} from '@jupyterlab/rendermime';
import { CommandRegistry } from '@lumino/commands';
import { IPlugin, PluginRegistry, ReadonlyPartialJSONObject, Token } from '@lumino/coreutils';
import { Widget } from '@lumino/widgets';
import { screen, waitFor } from '@testing-library/dom';
import { userEvent } from '@testing-library/user-event';
import type { ReactNode } from 'react';
import { test as base, expect, vi } from 'vitest';
import plugins, { CommandIDs, ITierLab, ITierStore } from '../..';
import { TierStore } from '../../data/store';
import { LabWidget } from '../../ui/LabWidget';
import { StandInProject } from './project';
import { IRoutes, StandInServer } from './server';
import { Queries, tableRoutes } from './table';

export { screen, waitFor } from '@testing-library/dom';
export { expect } from 'vitest';
export { refusal } from './server';

/** These need documents or kernels, and so are left to the browser's tests. The store is made here. */
const LEFT_OUT = /^tierlab:(store|follow-moves|gst|migration|outputs)$/;
export const INDEXED = { tiers: 8, isComplete: true };

/** What a page asks for beside its tier. There is none of it until a test answers otherwise. */
const NOTHING_MORE: IRoutes = {
  get: {
    cached: () => ({ total: 0, rows: [] }),
    files: () => ({ total: 0, rows: [], hasMembers: false }),
    highlights: () => ({ highlights: [] }),
    'highlights/first': () => ({ highlights: [], later: [] }),
    history: () => ({ changes: [], hasMore: false }),
    mend: () => ({ offers: [] }),
    mentions: () => ({ mentions: [] }),
    'move/loose-files': () => ({ paths: [], isComplete: true }),
    'search/complete': () => ({ start: 0, end: 0, completions: [], fault: null }),
    'search/links': () => ({ links: [], refs: [], progress: INDEXED }),
    'search/progress': () => INDEXED
  }
};

export class TestLab {
  readonly server = new StandInServer();
  readonly project = new StandInProject();
  readonly queries: Queries = {};
  readonly user = userEvent.setup();
  /** The paths of the documents that were opened. */
  readonly opened: string[] = [];
  /** The paths of the notebooks that have a kernel. */
  readonly running = new Set<string>();

  async start(): Promise<void> {
    [NOTHING_MORE, this.project.routes(), tableRoutes(this.project, this.queries)].forEach(routes =>
      this.server.answer(routes)
    );
    const registry = new PluginRegistry();
    const provide = <T>(provides: Token<T>, service: Partial<T>) =>
      registry.registerPlugin({ id: provides.name, provides, activate: () => service });
    const shell = {
      add: (widget: Widget, area: string) => this._attach(widget, area !== 'left'),
      activateById: (id: string) => this._widgets.findLast(one => one.id === id)!.show()
    };
    const sessions = {
      refreshRunning: async () => undefined,
      running: () => [...this.running].map(path => ({ id: path, path })),
      shutdown: async (id: string) => this.running.delete(id)
    };
    registry.application = {
      commands: this._commands,
      shell,
      restored: Promise.resolve(),
      serviceManager: { sessions }
    };
    provide(ITierStore, this._store);
    provide(IDocumentManager, { openOrReveal: path => void this.opened.push(path) });
    provide(
      IRenderMimeRegistry,
      new RenderMimeRegistry({ initialFactories: standardRendererFactories })
    );
    const used = plugins.filter(({ id }) => !LEFT_OUT.test(id));
    registry.registerPlugins(used as IPlugin<unknown, unknown>[]);
    for (const { id } of used) {
      await registry.activatePlugin(id);
    }
    this._lab = await registry.resolveRequiredService(ITierLab);
  }

  /** Start a command. It is not waited for, since one with a dialog waits for the user. */
  run(command: string, args: ReadonlyPartialJSONObject = {}): void {
    void this._commands.execute(command, args);
  }

  /** Show a tier's page, and wait for it. */
  async show(name: string): Promise<void> {
    this.run(CommandIDs.show, { name });
    await this.pageOf(name);
  }

  pageOf(name: string): Promise<HTMLElement> {
    return screen.findByText(name, { selector: '.tl-Heading h2' });
  }

  /** Show any component by itself. */
  render(content: ReactNode): HTMLElement {
    const widget = new LabWidget(this._lab, () => content);
    this._attach(widget, true);
    return widget.node;
  }

  /** Click the button of this name, once there is one. */
  async press(name: string | RegExp): Promise<void> {
    await this.user.click(await screen.findByRole('button', { name }));
  }

  /** Replace an input's text, and leave the focus there. */
  async fill(input: HTMLElement | Promise<HTMLElement>, text: string): Promise<void> {
    await this.user.clear(await input);
    await this.user.paste(text);
  }

  /** Tell the store that the files have changed, as the server's event does. */
  sync(): Promise<void> {
    return this._store.sync();
  }

  get notifications(): string[] {
    return Notification.manager.notifications.map(({ message }) => message);
  }

  stop(): void {
    Dialog.tracker.forEach(dialog => dialog.reject());
    this._widgets.forEach(widget => widget.dispose());
    Notification.dismiss();
  }

  private _attach(widget: Widget, isShown: boolean): void {
    this._widgets.push(widget);
    widget.setHidden(!isShown);
    Widget.attach(widget, document.body);
  }

  private _lab!: ITierLab;
  private readonly _commands = new CommandRegistry();
  private readonly _store = new TierStore(this.server);
  private readonly _widgets: Widget[] = [];
}

export const test = base.extend<{ lab: TestLab }>({
  // eslint-disable-next-line no-empty-pattern
  lab: async ({}, provide) => {
    const errors = vi.spyOn(console, 'error').mockClear();
    const lab = new TestLab();
    await lab.start();
    await provide(lab);
    lab.stop();
    expect([...lab.server.unanswered]).toEqual([]);
    expect(errors).not.toHaveBeenCalled();
  }
});

/** The first element that the selector matches, once there is one. */
export function find<T extends HTMLElement = HTMLElement>(selector: string): Promise<T> {
  return waitFor(() => {
    const found = document.querySelector<T>(selector);
    expect(found, selector).not.toBeNull();
    return found!;
  });
}

export function texts(selector: string): string[] {
  return Array.from(document.querySelectorAll(selector), node => node.textContent ?? '');
}

/** The text of all that the selector matches, as one. */
export function textOf(selector: string): string {
  return texts(selector).join('\n');
}

/** Like `expect`, but it tries again until the matcher passes. */
export function eventually<T>(read: () => T): ReturnType<typeof expect.poll<T>> {
  return expect.poll(read, { interval: 10, timeout: 10_000 });
}
