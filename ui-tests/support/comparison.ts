import type { Locator } from '@playwright/test';
import fs from 'node:fs';

/** The table, gallery and plot within a page. */
export class Comparison {
  readonly root: Locator;
  readonly grid: Locator;
  readonly names: Locator;
  readonly headings: Locator;
  readonly editor: Locator;
  readonly filter: Locator;
  readonly points: Locator;

  constructor(within: Locator) {
    this.root = within.locator('.tl-Comparison');
    this.grid = this.root.getByRole('grid');
    this.names = this.grid.getByRole('rowheader');
    this.headings = this.grid.getByRole('columnheader');
    this.editor = this.root.locator('.tl-CellEditor');
    this.filter = this.root.locator('.tl-Comparison-query input');
    this.points = this.root.locator('.tl-Plot g[aria-label=dot] circle');
  }

  cell(name: string, key: string): Locator {
    return this.grid.locator(`[data-tier="${name}"] > [data-field="${key}"]`);
  }

  heading(name: string): Locator {
    return this.grid.getByRole('columnheader', { name, exact: true });
  }

  button(name: string): Locator {
    return this.root.getByRole('button', { name, exact: true });
  }

  async save(button: string): Promise<Buffer> {
    const download = this.root.page().waitForEvent('download');
    await this.button(button).click();
    return fs.readFileSync(await (await download).path());
  }
}
