import type { Locator } from '@playwright/test';
import fs from 'node:fs';
import { expect, Lab, needsShared, test } from './support';
import { expectAccessible } from './support/audit';

/** The table, gallery and plot within a page. */
class Comparison {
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

async function expectPageOf(lab: Lab, name: string): Promise<void> {
  await expect(lab.tierPage.getByRole('heading', { level: 2 }).first()).toHaveText(name);
}

test.describe("on Cassini's solar sample", () => {
  needsShared();
  test.use({ sample: 'solar' });

  test('search, compare, edit a cell, plot, and open the gallery', async ({ lab, project }) => {
    await lab.run('tierlab:show-table', { query: 'in:WP1.1 solvent = DMF' });
    const view = new Comparison(lab.page.locator('#tierlab-table'));
    await expect(view.names).toHaveText(['WP1.1a', 'WP1.1b', 'WP1.1c']);
    await expect(view.cell('WP1.1a', 'humidity.mean')).toHaveText('31.5');
    await expect(view.cell('WP1.1a', 'layers')).toHaveAttribute('title', '1 (the default)');
    await expect(view.root).not.toContainText(/instrument_token|hidden-in-forms/);

    await view.cell('WP1.1a', 'humidity.mean').dblclick();
    await lab.page.keyboard.type('40\n');
    await expect(view.cell('WP1.1a', 'humidity.mean')).toHaveText('40');
    expect(project.meta('WP1.1a').humidity).toEqual({ mean: 40, unit: '%' });

    await view.root.getByLabel('Differences only').check();
    await expect(view.heading('solvent')).toHaveCount(0);
    await expect(view.heading('humidity.unit')).toHaveCount(0);
    await view.heading('efficiency').click();
    await expect(view.names).toHaveText(['WP1.1a', 'WP1.1c', 'WP1.1b']);

    await view.cell('WP1.1c', 'efficiency').dblclick();
    await lab.page.keyboard.type('21,5\n');
    await expect(view.cell('WP1.1c', 'efficiency')).toHaveText('21.5');
    await view.filter.focus();
    await expect(view.names).toHaveText(['WP1.1a', 'WP1.1b', 'WP1.1c']);
    expect(project.meta('WP1.1c')).toMatchObject({
      efficiency: 21.5,
      instrument_token: 'hidden-in-forms'
    });

    await view.button('Gallery').click();
    await view.root.getByLabel('Highlight').selectOption('Diffraction');
    await expect(view.root.getByRole('img', { name: 'Diffraction' })).toHaveCount(3);
    await expect(view.root.locator('figcaption').last()).toContainText('efficiency 21.5');

    await view.button('Plot').click();
    await view.root.getByLabel('X', { exact: true }).selectOption({ label: 'temperature' });
    await view.root.getByLabel('Y', { exact: true }).selectOption({ label: 'efficiency' });
    await view.root.getByLabel('Colour').selectOption({ label: 'encapsulated' });
    await expect(view.root.locator('.tl-Plot')).toContainText('false');
    await expect(view.points).toHaveCount(3);
    await view.points.nth(1).hover({ force: true });
    await expect(view.root.locator('g[aria-label=tip]')).toContainText('WP1.1b');
    await view.points.nth(1).click({ force: true });
    await expectPageOf(lab, 'WP1.1b');
    await lab.tierPage.locator('.tl-LinksHere').getByRole('button', { name: 'WP1.1' }).click();
    await expectPageOf(lab, 'WP1.1');
  });
});

test('typing down a sorted or filtered column fills each row once', async ({ lab, project }) => {
  const view = new Comparison(await lab.show('WP1.1'));
  const ids = ['a', 'b', 'c'];
  const typeDown = async (key: string, typed: string[]) => {
    await view.cell('WP1.1a', key).click();
    for (const [index, text] of typed.entries()) {
      await lab.page.keyboard.type(`${text}\n`);
      await expect(view.editor).toHaveCount(0);
      await expect(view.cell(`WP1.1${ids[index]}`, key)).toContainText(text);
    }
    return ids.map(id => project.meta(`WP1.1${id}`)[key]);
  };
  await view.heading('temperature (°C)').click();
  await lab.settled();
  expect(await typeDown('temperature', ['400', '390', '380'])).toEqual([400, 390, 380]);
  expect(await typeDown('dopants', ['Mg', 'Zn'])).toEqual([['Mg'], ['Zn'], ['Al']]);
  await view.filter.focus();
  await expect(view.names).toHaveText(['WP1.1c', 'WP1.1b', 'WP1.1a']);

  await view.heading('Name').click();
  await view.filter.fill('not has:sealed');
  await project.python("project['WP1.1']['d'].setup_files(meta={'sealed': True})");
  await expect(view.names).toHaveText(['WP1.1a', 'WP1.1b', 'WP1.1c']);
  await lab.settled();
  expect(await typeDown('sealed', ['true', 'false', 'true'])).toEqual([true, false, true]);
  await view.filter.focus();
  await expect(view.names).toHaveCount(0);
});

test('cells and many rows are edited by keyboard, checked, and undone', async ({
  lab,
  project
}) => {
  const { keyboard } = lab.page;
  const view = new Comparison(await lab.show('WP1.1'));
  const stored = (key: string) => ['a', 'b', 'c'].map(id => project.meta(`WP1.1${id}`)[key]);
  await expect(view.heading('temperature (°C)')).toBeVisible();
  await expect(view.root).not.toContainText(/api_key|s3cret/);

  await view.cell('WP1.1a', 'temperature').click();
  await keyboard.type('110\n210\n900\n');
  await expect(view.editor.getByRole('alert')).toHaveText('It must be at most 400.');
  await expectAccessible(lab.page, '.tl-Comparison');
  await keyboard.press('Escape');
  await expect(view.editor).toHaveCount(0);
  expect(stored('temperature')).toEqual([110, 210, 350]);

  await keyboard.type('360');
  project.write(
    project.metaFile('WP1.1c'),
    JSON.stringify({ ...project.meta('WP1.1c'), temperature: 355 })
  );
  await keyboard.press('Enter');
  await expect(view.editor.locator('dd')).toHaveText(['355', '360']);
  await view.button('Use mine').click();
  await expect(view.editor).toHaveCount(0);
  await expect(view.grid).toBeFocused();
  expect(stored('temperature')).toEqual([110, 210, 360]);
  await keyboard.press('ControlOrMeta+z');
  await keyboard.press('ControlOrMeta+z');
  await expect.poll(() => stored('temperature')).toEqual([110, 200, 355]);

  await keyboard.press('ArrowRight');
  await keyboard.type('3');
  await keyboard.press('Tab');
  await keyboard.type('0.9\n');
  await expect.poll(() => project.meta('WP1.1c')).toMatchObject({ coats: 3, purity: 0.9 });
  await expect(view.editor).toHaveCount(0);
  await keyboard.press('Delete');
  await expect(view.cell('WP1.1c', 'purity')).toBeEmpty();

  await keyboard.press('Space');
  await keyboard.press('ControlOrMeta+ArrowUp');
  await keyboard.press('Shift+Space');
  await view.button('Set a field on 3 rows…').click();
  await lab.dialog.getByLabel('Field', { exact: true }).selectOption({ label: 'purity' });
  await lab.dialog.getByLabel('Value').fill('0.5');
  await keyboard.press('Enter');
  await expect(view.cell('WP1.1c', 'purity')).toHaveText('0.5');
  expect(stored('purity')).toEqual([0.5, 0.5, 0.5]);

  await lab.show('WP1');
  await lab.show('WP1.1');
  await view.button('Undo').click();
  await expect.poll(() => stored('purity')).toEqual([undefined, 0.97, undefined]);
  await view.button('Redo').click();
  await expect(view.cell('WP1.1c', 'purity')).toHaveText('0.5');
  await project.python("project['WP1.1b'].purity = 0.6");
  await view.button('Undo').click();
  await expect(view.root.getByRole('alert')).toContainText('changed purity of WP1.1b');
  expect(stored('purity')).toEqual([0.5, 0.6, 0.5]);
});

test('many samples are arranged, filtered, plotted and shown as a gallery', async ({
  lab,
  project
}) => {
  const { keyboard, mouse } = lab.page;
  for (let number = 1; number <= 250; number++) {
    const file = project.metaFile(`WP1.2s${number}`);
    const meta = { started: '2025-04-01T10:00:00Z', temperature: 20 + number, solvent: 'water' };
    project.write(file, JSON.stringify({ ...meta, purity: number / 1000 }));
    const output = { data: { 'text/plain': `Peak ${number}` }, metadata: {} };
    project.write(file.replace(/json$/, 'hlts'), JSON.stringify({ Scan: [output] }));
  }
  const view = new Comparison(await lab.show('WP1'));
  await expect(view.names).toHaveText(['WP1.1', 'WP1.2']);
  await view.root.getByLabel('Show').selectOption({ index: 1 });
  await expect(view.grid).toHaveAttribute('aria-rowcount', '254');
  await view.grid.press('ControlOrMeta+ArrowDown');
  await expect(view.names.last()).toHaveText('WP1.2s250');
  expect(await view.names.count()).toBeLessThan(50);

  await view.filter.fill('in:WP1.2 temperature > 30');
  await expect(view.grid).toHaveAttribute('aria-rowcount', '241');
  await view.root.getByLabel('Differences only').check();
  await expect(view.headings).toHaveText(['Name', 'temperature (°C)', 'purity']);
  await view.heading('purity').dragTo(view.heading('temperature (°C)'));
  const before = (await view.heading('purity').boundingBox())!;
  await view.heading('purity').locator('.tl-Grid-edge').hover();
  await mouse.down();
  await mouse.move(before.x + before.width + 60, before.y);
  await mouse.up();
  const saved = lab.page.waitForResponse(
    response => !!response.request().postData()?.includes('"descending":true')
  );
  await view.heading('purity').click();
  await keyboard.press('Enter');
  await saved;

  await lab.page.reload();
  await lab.restored();
  await expect(view.headings).toHaveText(['Name', 'purity', 'temperature (°C)']);
  await expect(view.names.first()).toHaveText('WP1.2s250');
  expect((await view.heading('purity').boundingBox())!.width).toBeGreaterThan(before.width + 50);

  const fetched = new Set<string>();
  lab.page.on('request', sent => sent.url().includes('title=Scan') && fetched.add(sent.url()));
  await view.button('Gallery').click();
  await expect(view.root.locator('figure').first()).toContainText(/Peak 250.*purity 0.25/s);
  await expectAccessible(lab.page, '.tl-Comparison');
  await view.root.locator('.tl-Gallery').evaluate(node => node.scrollTo(0, node.scrollHeight));
  await expect(view.root.locator('figure').last()).toContainText('Peak 11');
  expect(fetched.size).toBeLessThan(50);

  await view.filter.fill('temperature > 265');
  await view.button('Plot').click();
  await view.root.getByLabel('Colour').selectOption({ label: 'solvent' });
  await expect(view.points).toHaveCount(5);
  await expect(view.root).toContainText('1 row is left out');
  await expectAccessible(lab.page, '.tl-Comparison');
  const svg = String(await view.save('Save SVG'));
  expect(svg).toMatch(/>temperature \(°C\)<.*>water</s);
  const png = await view.save('Save PNG');
  expect([String(png.subarray(1, 4)), png.readUInt32BE(16)]).toEqual(['PNG', 2820]);
  await view.root.getByRole('application').press('ArrowRight');
  await keyboard.press('Enter');
  await expectPageOf(lab, 'WP1.2s246');
});

test('tags, links and Duplicate', async ({ lab, project }) => {
  await project.python(
    [
      "project['WP1.1a'].meta['tags'] = ['to repeat']",
      "project['WP1.1b'].description = 'Like WP1.1a and WP1.1c, not `WP1.1a`, $WP1.1a$ or WP1.1z.'",
      "project['WP1.1b'].meta.update(conclusion='Good', source='Half of WP1.2')",
      "project['WP1.1c'].move('WP1.2a')"
    ].join('\n')
  );
  const page = await lab.show('WP1.1b');
  await expect(page.locator('a.tl-Mention')).toHaveText(['WP1.1a', 'WP1.1c']);
  await expect(
    page.locator('[data-field=source]').getByRole('button', { name: 'WP1.2' })
  ).toBeVisible();

  await page.getByLabel('Add a tag').fill('to');
  await expect(page.locator('.tl-Tags option')).toHaveAttribute('value', 'to repeat');
  await page.getByLabel('Add a tag').fill('');
  await lab.page.keyboard.type('to repeat\nspare\nbest\n');
  await expect(page.locator('.tl-Chip')).toHaveCount(3);
  await page.getByRole('button', { name: 'Remove the tag spare' }).click();
  await expect(page.locator('.tl-Chip')).toHaveText(['to repeat', 'best']);
  expect(project.meta('WP1.1b').tags).toEqual(['to repeat', 'best']);
  await expect(page.locator('.tl-Field[data-field=tags]')).toHaveCount(0);

  await page.getByRole('link', { name: 'WP1.1c' }).click();
  await expectPageOf(lab, 'WP1.2a');
  await page.locator('.tl-LinksHere').getByRole('button', { name: 'WP1.1b' }).click();
  await page.getByRole('button', { name: 'to repeat', exact: true }).click();
  const results = new Comparison(lab.page.locator('#tierlab-table'));
  await expect(results.names).toHaveText(['WP1.1a', 'WP1.1b']);

  await results.names.last().click({ button: 'right' });
  await lab.page.getByRole('menuitem', { name: 'Duplicate Tier…' }).click();
  await lab.dialog.getByLabel('temperature').fill('220');
  await lab.dialog.getByRole('button', { name: 'Create' }).click();
  await expect(lab.notebook).toBeVisible();
  const { conclusion, started, ...original } = project.meta('WP1.1b');
  const { started: copyStarted, ...copy } = project.meta('WP1.1d');
  expect([conclusion, copy]).toEqual(['Good', { ...original, temperature: 220 }]);
  expect(copyStarted).not.toEqual(started);
});
