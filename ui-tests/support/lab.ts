import { expect, Locator, Page, Request } from '@playwright/test';
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { PYTHON, PYTHON_ENV, Server } from './server';

declare global {
  interface Window {
    jupyterapp: import('@jupyterlab/application').JupyterFrontEnd;
  }
}

/** A project on disk, and what a test does to it behind the browser's back. */
export class ProjectFolder {
  constructor(readonly folder: string) {}

  path(relative: string): string {
    return path.join(this.folder, relative);
  }

  read(relative: string): string {
    return fs.readFileSync(this.path(relative), 'utf8');
  }

  write(relative: string, content: string | Buffer): void {
    fs.mkdirSync(path.dirname(this.path(relative)), { recursive: true });
    fs.writeFileSync(this.path(relative), content);
  }

  /** The meta file of a tier of the default hierarchy. */
  metaFile(name: string): string {
    const [, wp, exp, sample] = /^(WP\d+)(\.\d+)?(.*)$/.exec(name)!;
    const folder = sample ? `${wp}/${wp}${exp}/.smpls` : exp ? `${wp}/.exps` : '.wps';
    return `WorkPackages/${folder}/${name}.json`;
  }

  meta(name: string): Record<string, unknown> {
    return JSON.parse(this.read(this.metaFile(name)));
  }

  /** Run Python in a process of its own, with `project` defined. Gives what it prints. */
  async python(code: string): Promise<string> {
    const script = `from cas_project import project\n${code}`;
    const { stdout } = await promisify(execFile)(PYTHON, ['-B', '-c', script], {
      cwd: this.folder,
      env: PYTHON_ENV
    });
    return stdout.trim();
  }
}

/** JupyterLab in one browser tab. */
export class Lab {
  readonly sidebar: Locator;
  readonly tierPage: Locator;
  readonly dialog: Locator;
  /** The notebook in front. */
  readonly notebook: Locator;
  /** Uncaught exceptions, and errors that our code logged. */
  readonly errors: string[] = [];
  private readonly _requests = { sent: 0, ended: 0 };

  constructor(
    readonly page: Page,
    readonly server: Server
  ) {
    this.sidebar = page.locator('#tierlab-browser');
    this.tierPage = page.locator('#tierlab-page');
    this.dialog = page.locator('.jp-Dialog');
    this.notebook = page.locator('.jp-NotebookPanel:has(.jp-Notebook:visible)');
    page.on(
      'pageerror',
      error => error.stack?.includes('extensions/tierlab') && this.errors.push(error.stack)
    );
    const count = (what: 'sent' | 'ended') => (request: Request) => {
      this._requests[what] += Number(request.url().includes('/tierlab/'));
    };
    page.on('request', count('sent'));
    page.on('requestfinished', count('ended'));
    page.on('requestfailed', count('ended'));
    page.on('console', message => {
      const isOurs =
        /tierlab/.test(message.location().url + message.text()) &&
        !/Failed to load resource/.test(message.text());
      if (message.type() === 'error' && isOurs) {
        this.errors.push(message.text());
      }
    });
  }

  /** By default in a workspace of its own. */
  async goto(route?: string): Promise<void> {
    const place = route ?? `lab/workspaces/${randomUUID()}`;
    await this.page.goto(`${this.server.url}${place}?token=${this.server.token}`);
    await this.restored();
    if (!route) {
      // JupyterLab would open one a second later, and take the focus from whatever a test had given it to.
      await this.page.evaluate(async () => {
        const { shell, commands } = window.jupyterapp;
        if (shell.widgets('main').next().done) {
          await commands.execute('launcher:create');
        }
        await new Promise(requestAnimationFrame);
      });
    }
  }

  async restored(): Promise<void> {
    await this.page.waitForFunction(() => !!window.jupyterapp, null, { timeout: 60_000 });
    await this.page.evaluate(async () => void (await window.jupyterapp.restored));
    await expect(this.page.locator('#jupyterlab-splash')).toHaveCount(0);
  }

  /** Until no request of ours is under way, all pictures are in, and that has been drawn. */
  async settled(): Promise<void> {
    await expect(async () => {
      const before = this._requests.sent;
      const hasPictures = await this.page.evaluate(async () => {
        for (let frame = 0; frame < 6; frame++) {
          await new Promise(requestAnimationFrame);
        }
        return [...document.images].every(image => image.complete || image.loading === 'lazy');
      });
      expect([hasPictures, this._requests]).toEqual([true, { sent: before, ended: before }]);
    }).toPass({ intervals: [0], timeout: 20_000 });
  }

  async useTheme(theme: string): Promise<void> {
    await this.run('apputils:change-theme', { theme });
    await expect(this.page.locator('body')).toHaveAttribute('data-jp-theme-name', theme);
    await this.restored();
  }

  /** Run a command and wait for it. */
  async run(command: string, args: object = {}): Promise<void> {
    await this.page.evaluate(
      async ([id, given]) => void (await window.jupyterapp.commands.execute(id, { ...given })),
      [command, args] as const
    );
  }

  /** Start a command that waits for the user, as one with a dialog does. */
  async start(command: string, args: object = {}): Promise<void> {
    await this.page.evaluate(
      ([id, given]) => void window.jupyterapp.commands.execute(id, { ...given }),
      [command, args] as const
    );
  }

  row(name: string): Locator {
    return this.sidebar.locator(`[role=treeitem][data-tier=${JSON.stringify(name)}]`);
  }

  /** Show a tier's page, and wait for it. */
  async show(name: string): Promise<Locator> {
    await this.run('tierlab:show', { name });
    await this.expectPageOf(name);
    return this.tierPage;
  }

  async expectPageOf(name: string): Promise<void> {
    await expect(this.tierPage.getByRole('heading', { name, exact: true, level: 2 })).toBeVisible();
  }

  /** Run a cell of the notebook in front and wait for it. With `code`, it is a new cell at the end. */
  async runCell(cell: number | string): Promise<Locator> {
    const index = await this.page.evaluate(async given => {
      const panel = window.jupyterapp.shell
        .currentWidget as import('@jupyterlab/notebook').NotebookPanel;
      await panel.sessionContext.ready;
      if (typeof given === 'string') {
        panel.model!.sharedModel.addCell({ cell_type: 'code', source: given });
      }
      const index = typeof given === 'string' ? panel.content.widgets.length - 1 : given;
      panel.content.deselectAll();
      panel.content.activeCellIndex = index;
      await window.jupyterapp.commands.execute('notebook:run-cell');
      await panel.content.scrollToItem(index);
      return index;
    }, cell);
    return this.notebook.locator(`.jp-Cell[data-windowed-list-index="${index}"] .jp-OutputArea`);
  }
}
