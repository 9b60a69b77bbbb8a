/** Another program renames, swaps and trashes tiers under the user's hands. */
import type { Locator } from '@playwright/test';
import fs from 'node:fs';
import { expect, Lab, Server, temporaryFolder, test, writeProject } from './support';

const FOLDER = 'WorkPackages/WP1/WP1.1';
const swap = (one: string, other: string) =>
  `project['${one}'].move('WP1.1tmp'); project['${other}'].move('${one}'); project['WP1.1tmp'].move('${other}')`;

test('typing down a column, ticks, Undo and drops stay with their samples', async ({
  lab,
  project,
  page
}) => {
  await project.python(
    "for id, heat in zip('defg', (360, 370, 380, 390)): project['WP1.1' + id].setup_files(meta={'temperature': heat, 'description': 'vial ' + id})"
  );
  const view = await lab.show('WP1.1');
  const names = view.getByRole('rowheader');
  const cell = (id: string, key: string) =>
    view.locator(`[data-tier="WP1.1${id}"] > [data-field=${key}]`);
  const expectRows = (ids: string) => expect(names).toHaveText([...ids].map(id => `WP1.1${id}`));
  const stored = (ids: string, key: string) =>
    expect.poll(() => [...ids].map(id => project.meta(`WP1.1${id}`)[key]));

  await view
    .getByRole('columnheader', { name: /temperature/ })
    .getByText('temperature')
    .click();
  await expect(view.getByRole('columnheader', { name: /temperature/ })).toHaveAttribute(
    'aria-sort'
  );
  await cell('c', 'coats').click();
  await project.python("project['WP1.1g'].temperature = 20");
  await expectRows('gabcdef');
  await page.keyboard.type('3\n');
  await stored('c', 'coats').toEqual([3]);
  await project.python("project['WP1.1a'].trash(); project['WP1.1d'].move('WP1.1a')");
  await expectRows('gbcaef');
  await page.keyboard.type('4\n');
  await stored('aef', 'coats').toEqual([4, undefined, undefined]);

  await project.python("project['WP1.1e'].trash()");
  await expectRows('gbcaf');
  await page.keyboard.type('5\n');
  await expect(view.getByRole('alert')).toContainText('WP1.1e is no longer here');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.type('6\n');
  await stored('gbcaf', 'coats').toEqual([undefined, undefined, 3, 4, 6]);

  await view.getByLabel('Select WP1.1c').check();
  await view.getByRole('button', { name: 'Set a field on 1 row…' }).click();
  await lab.dialog.getByLabel('Field', { exact: true }).selectOption('purity');
  await project.python(swap('WP1.1c', 'WP1.1f'));
  await lab.dialog.getByLabel('Value').fill('0.5');
  await page.keyboard.press('Enter');
  await stored('cf', 'purity').toEqual([undefined, 0.5]);

  await view.getByRole('button', { name: 'Import', exact: true }).click();
  const sheet = { name: 'runs.csv', mimeType: 'text/csv', buffer: Buffer.from('id,coats\nb,9') };
  await lab.dialog.locator('input[type=file]').setInputFiles(sheet);
  await expect(lab.dialog).toContainText('1 to change');
  await lab.dialog.getByRole('button', { name: 'Import', exact: true }).click();
  await stored('b', 'coats').toEqual([9]);

  await view.getByLabel('Filter').fill('has:coats');
  await project.python(
    "project['WP1.1'].move('WP1.5'); project['WP1.1'].setup_files(); project['WP1.1a'].setup_files()"
  );
  await lab.expectPageOf('WP1.5');
  await lab.show('WP1.1');
  await expectRows('a');
  await expect(view.getByLabel('Filter')).toHaveValue('');
  await expect(view.getByRole('button', { name: 'Undo' })).toBeDisabled();
  await lab.show('WP1.5');
  await expect(view.getByLabel('Filter')).toHaveValue('has:coats');
  await view.getByRole('button', { name: 'Undo the import of runs.csv' }).dblclick();
  await expect(view.getByRole('button', { name: 'Undo purity of WP1.5f' })).toBeVisible();
  await lab.settled();
  expect([project.meta('WP1.5b').coats, project.meta('WP1.5f').purity]).toEqual([undefined, 0.5]);

  const drop = async (place: Locator, name: string) => {
    const dataTransfer = await page.evaluateHandle(file => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(['1,2'], file));
      return transfer;
    }, name);
    await place.dispatchEvent('drop', { dataTransfer });
  };
  const arrived = (file: string) =>
    expect.poll(() => fs.existsSync(project.path(`WorkPackages/WP1/WP1.5/${file}`))).toBe(true);
  await project.python("for id in ('GC', 'XRD'): project['WP1.5f'][id].setup_files()");
  await drop(view.locator('[data-tier="WP1.5f"] > [data-field=coats]'), 'row.csv');
  await lab.dialog.getByRole('button', { name: 'Upload' }).click();
  await expect(lab.dialog).toContainText('Choose the DataSet');
  await lab.dialog.getByLabel('DataSet').selectOption('WP1.5f-XRD');
  await lab.dialog.getByRole('button', { name: 'Upload' }).click();
  await arrived('XRD/f/row.csv');
  await lab.show('WP1.5f');
  await drop(view.getByRole('row', { name: 'WP1.5f-XRD' }), 'set.csv');
  await arrived('XRD/f/set.csv');
});

test('each context menu names what was clicked, and acts on that', async ({
  lab,
  project,
  page
}) => {
  await project.python(`project['WP1.1'].conclusion = 'WP1.1b is best.'
project['WP1.2'].description = 'Follows WP1.1.'
project['WP1.1b'].add_highlight('Fit', [{'data': {'text/plain': 'good'}}])
(project['WP1.1b'] / 'WP1.1b-counts.txt').write_text('7')`);
  const view = await lab.show('WP1.1');
  const item = (name: string) => page.getByRole('menuitem', { name });
  const closeDialog = async (title: string) => {
    await expect(lab.dialog.locator('.jp-Dialog-header')).toHaveText(title);
    await lab.dialog.getByRole('button', { name: 'Cancel' }).click();
  };
  const check = async (place: Locator, name: string) => {
    await place.click({ button: 'right' });
    await item(`Rename ${name}…`).click();
    await closeDialog(`Rename ${name}`);
  };
  const row = view.locator('[role=row][data-tier="WP1.1b"]');
  await check(row.getByRole('gridcell').first(), 'WP1.1b');
  await check(view.locator('.tl-Mention'), 'WP1.1b');
  await check(view.locator('.tl-Crumbs [data-tier=WP1]'), 'WP1');
  await check(view.locator('.tl-LinksHere button'), 'WP1.2');
  await check(view.getByRole('button', { name: 'More actions' }), 'WP1.1');
  await check(lab.row('WP2'), 'WP2');
  await view.getByRole('button', { name: 'Gallery' }).click();
  await check(view.locator('.tl-Card[data-tier="WP1.1b"] figcaption'), 'WP1.1b');
  await view.getByRole('button', { name: 'Table' }).click();
  await lab.sidebar.getByLabel('Search tiers').fill('hot');
  await check(lab.sidebar.getByRole('option', { name: /WP1.1c/ }), 'WP1.1c');
  await lab.sidebar.getByLabel('Search tiers').fill('');

  for (const [label, title] of [
    ['Move WP1.1b To…', 'Move WP1.1b'],
    ['New Child of WP1.1b…', 'New DataSet in WP1.1b'],
    ['Import Spreadsheet into WP1.1b…', 'Import into WP1.1b'],
    ['Export Spreadsheet of WP1.1b…', 'Export from WP1.1b']
  ]) {
    await row.click({ button: 'right' });
    await item(label).click();
    await closeDialog(title);
  }
  await row.click({ button: 'right' });
  await item('Duplicate WP1.1b…').click();
  await expect(lab.dialog.getByLabel('Description')).toHaveValue('Fired warm');
  await closeDialog('New Sample in WP1.1');
  await view.getByRole('button', { name: 'New Sample' }).dblclick();
  await closeDialog('New Sample in WP1.1');
  await lab.settled();
  await expect(lab.dialog).toHaveCount(0);

  await row.click({ button: 'right' });
  await item('Rename WP1.1b…').click();
  await lab.dialog.getByLabel('Identifier').fill('k');
  await expect(lab.dialog.getByRole('list', { name: /Files/ })).toHaveText(
    `${FOLDER}/WP1.1b-counts.txt`
  );
  await expect(lab.dialog.getByRole('list', { name: /Fields/ })).toHaveText(
    'WP1.1, conclusion: WP1.1b is best.'
  );
  await lab.dialog.getByLabel('Rewrite them with the new name').check();
  await lab.dialog.getByRole('button', { name: 'Rename' }).click();
  await expect(view.locator('.tl-Mention')).toHaveText('WP1.1k');

  await view.locator('[role=row][data-tier="WP1.1c"]').click({ button: 'right' });
  await project.python(swap('WP1.1a', 'WP1.1c'));
  await expect(view.locator('[role=row][data-tier="WP1.1a"]')).toContainText('Fired hot');
  await item('Move WP1.1c to Trash').click();
  await expect(page.locator('.jp-toast-message')).toContainText('WP1.1a is in the trash');
  expect(await project.python("print([one.description for one in project['WP1.1']])")).toBe(
    "['Fired cool', 'Fired warm']"
  );
});

test('a notebook never binds the tier that has taken its name', async ({ lab, project, page }) => {
  await lab.run('tierlab:open', { name: 'WP1.1a' });
  await lab.runCell(0);
  const code = lab.notebook.locator('.cm-content').first();
  await code.click();
  await page.keyboard.press('Control+End');
  await page.keyboard.type('  # typo');
  await project.python(swap('WP1.1a', 'WP1.1b'));
  await expect(code).toContainText("env('WP1.1b')");
  await page.keyboard.press('Control+z');
  await expect(code).not.toContainText('typo');
  await expect(code).toContainText("env('WP1.1b')");
  await expect(await lab.runCell("project.env('WP1.1a')")).toContainText(
    'This notebook belongs to WP1.1b'
  );
  await expect(await lab.runCell("project.env('WP1.1c').gui.header()")).toContainText('Fired hot');
  await project.python("project['WP1.1b'].trash(); project['WP1.1b'].setup_files()");
  await expect(await lab.runCell(0)).toContainText('the WP1.1b that is in the trash');

  await lab.start('tierlab:move', { name: 'WP1.1c' });
  await lab.dialog.getByRole('option', { name: /Ageing/ }).click();
  await expect(lab.dialog).toContainText('WP1.1c → WP1.2c');
  await lab.settled();
  await project.python("project['WP1.2'].move('WP1.7'); project['WP1.2'].setup_files()");
  await expect(lab.dialog).toContainText('WP1.1c → WP1.7c');
});

test('with jupyter-collaboration, a tab stays with its file', async ({ page }) => {
  const project = writeProject('lab', temporaryFolder());
  const server = await Server.start({
    root: project.folder,
    command: ['tierlab', 'lab', project.folder],
    collaborates: true
  });
  const saved = (id: string) => expect.poll(() => project.read(`${FOLDER}/WP1.1${id}.ipynb`));
  try {
    const lab = new Lab(page, server);
    const tab = page.locator('.lm-DockPanel-tabBar .lm-mod-current');
    const type = async (text: string) => {
      await lab.notebook.locator('.cm-content').first().click();
      await page.keyboard.press('Control+End');
      await page.keyboard.type(`  # ${text}`);
    };
    await lab.goto();
    await lab.run('tierlab:open', { name: 'WP1.1b' });
    await type('the real one');
    await saved('b').toContain('the real one');
    expect(server.log).toContain('Saving the content from room');

    await type('at the last moment');
    await project.python("project['WP1.1b'].move('WP1.1k'); project['WP1.1b'].setup_files()");
    const blank = project.read(`${FOLDER}/WP1.1b.ipynb`);
    await expect(tab).toHaveText('WP1.1k.ipynb');
    await expect(lab.notebook).toContainText("env('WP1.1k')");
    await type('after the rename');
    await page.keyboard.press('Control+s');
    await saved('k').toMatch(
      /env\('WP1.1k'\).*the real one.*at the last moment.*after the rename/s
    );

    await project.python("project['WP1.1k'].trash(); project['WP1.1k'].setup_files()");
    await expect(page.getByText('This file is in the trash')).toBeVisible();
    await type('in the trash');
    await expect.poll(() => server.log).toContain('Error saving file');
    await project.python("project['WP1.1k'].move('WP1.1m'); project.restore('WP1.1k')");
    await expect(tab).toHaveText('WP1.1k.ipynb');
    await type('restored');
    await page.keyboard.press('Control+s');
    await saved('k').toMatch(/the real one.*in the trash.*restored/s);
    await saved('m').not.toContain('in the trash');
    await saved('b').toBe(blank);
    await expect(lab.dialog).toHaveCount(0);
    expect(lab.errors).toEqual([]);
  } finally {
    await server.stop();
    fs.rmSync(project.folder, { recursive: true, force: true });
  }
});
