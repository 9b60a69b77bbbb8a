import type { NotebookPanel } from '@jupyterlab/notebook';
import fs from 'node:fs';
import { expect, Lab, test } from './support';
import { expectAccessible } from './support/audit';

const EXPERIMENT = 'WorkPackages/WP1/WP1.1';

/** The notebook in front. */
function notebookState(lab: Lab) {
  return lab.page.evaluate(async () => {
    const { context, sessionContext } = window.jupyterapp.shell.currentWidget as NotebookPanel;
    await sessionContext.ready;
    const inProject = (path = '') => path.slice(path.indexOf('/') + 1);
    return {
      path: inProject(context.path),
      sessionPath: inProject(sessionContext.session?.path),
      isDirty: context.model.dirty,
      source: context.model.sharedModel.cells.map(cell => cell.getSource()).join('\n')
    };
  });
}

/** As an autosave does. */
function save(lab: Lab): Promise<void> {
  return lab.page.evaluate(() =>
    (window.jupyterapp.shell.currentWidget as NotebookPanel).context.save().catch(() => undefined)
  );
}

test('an open notebook follows moves from anywhere, and outlasts the trash', async ({
  lab,
  project
}) => {
  await lab.run('tierlab:open', { name: 'WP1.1a' });
  await lab.runCell(0);
  await lab.runCell('unsaved = 41');
  const header = lab.notebook.locator('.tl-Header');
  const oven = header.getByLabel('oven', { exact: true });
  await oven.fill('half a wo');

  await project.python(`project['WP1.1'].move('WP2.3')`);
  await expect(header.getByRole('heading', { level: 2 })).toHaveText('WP2.3a');
  const path = 'WorkPackages/WP2/WP2.3/WP2.3a.ipynb';
  await expect
    .poll(() => notebookState(lab))
    .toMatchObject({ path, sessionPath: path, isDirty: true });
  expect((await notebookState(lab)).source).toMatch(/env\('WP2\.3a'\)[^]*unsaved = 41/);
  await expect(lab.row('WP2.3a')).toHaveAttribute('aria-selected', 'true');
  await lab.page.keyboard.type('rd\n');
  await expect.poll(() => project.meta('WP2.3a').oven).toBe('half a word');
  await expect(await lab.runCell('unsaved + 1')).toContainText('42');
  await expect(await lab.runCell('smpl.coats = 2')).toContainText('has moved to WP2.3a');
  await lab.page.evaluate(() =>
    (window.jupyterapp.shell.currentWidget as NotebookPanel).sessionContext.restartKernel()
  );
  const restarted = await lab.runCell('import os; print(os.getcwd()[-5:], "unsaved" in dir())');
  await expect(restarted).toContainText('WP2.3 False');

  // A hidden tab hears no news, and must catch up before it saves.
  await lab.page.route('**/tierlab/api/watch*', route => route.abort());
  await project.python(`project['WP2.3a'].move('WP2.3z')`);
  await save(lab);
  await lab.page.unrouteAll();
  const renamed = path.replace('3a', '3z');
  expect(fs.existsSync(project.path(path))).toBe(false);
  expect(project.read(renamed)).toMatch(/env\('WP2\.3z'\)[^]*unsaved = 41/);

  await lab.runCell('later = 1');
  await project.python(`project['WP2.3z'].trash(); project['WP2'].move('WP4')`);
  const banner = lab.notebook.locator('.tl-TrashBanner');
  await expect(banner).toContainText('in the trash');
  await save(lab);
  expect(fs.readdirSync(project.path('WorkPackages'), { recursive: true }).join()).not.toContain(
    '3z'
  );
  await banner.getByRole('button', { name: 'Restore' }).click();
  await lab.notebook.locator('.jp-WindowedPanel-outer').evaluate(node => node.scrollTo(0, 0));
  await expect(header.getByRole('heading', { level: 2 })).toHaveText('WP4.3z');
  await expect(banner).toHaveCount(0);
  await save(lab);
  const restored = renamed.replaceAll('WP2', 'WP4');
  expect(project.read(restored)).toMatch(/env\('WP4\.3z'\)[^]*later = 1/);

  // What somebody else wrote to the file is still asked about.
  project.write(restored, project.read(restored).replace('later = 1', 'theirs = 1'));
  await project.python(`project['WP4.3z'].move('WP4.3y')`);
  await lab.start('docmanager:save');
  await expect(lab.dialog).toContainText('WP4.3y.ipynb" has changed on disk');
});

test('a second browser tab follows late, and a kernel with no tab follows too', async ({
  lab,
  project,
  server
}) => {
  const other = new Lab(await lab.page.context().newPage(), server);
  await other.goto();
  await other.run('tierlab:open', { name: 'WP1.1a' });
  await other.runCell('mine = 1');
  await other.page.route('**/tierlab/api/watch*', route => route.abort());
  const refreshSessions = ({ page }: Lab) =>
    page.evaluate(async () => {
      const { sessions } = window.jupyterapp.serviceManager;
      await sessions.refreshRunning();
      return [...sessions.running()].map(({ name }) => name);
    });
  await refreshSessions(lab);

  await project.python(`project['WP1.1a'].move('WP1.2x')`);
  await expect.poll(() => refreshSessions(lab)).toEqual(['WP1.2x.ipynb']);
  await refreshSessions(other); // So it hears of the session's new path before it hears of the move.
  await save(other);
  expect(project.read('WorkPackages/WP1/WP1.2/WP1.2x.ipynb')).toMatch(
    /env\('WP1\.2x'\)[^]*mine = 1/
  );
  expect(other.errors).toEqual([]);
});

test('two open notebooks swap names', async ({ lab, project }) => {
  await lab.run('tierlab:open', { name: 'WP1.1a' });
  await lab.runCell('was = "a"');
  await lab.run('tierlab:open', { name: 'WP1.1b' });
  await lab.runCell('was = "b"');
  await lab.page.route('**/tierlab/api/watch*', route => route.abort());
  await project.python(
    `for old, new in 'ax', 'ba', 'xb': project['WP1.1' + old].move('WP1.1' + new)`
  );
  for (const [id, was] of ['ab', 'ba']) {
    await lab.run('tierlab:open', { name: `WP1.1${id}` });
    const path = `${EXPERIMENT}/WP1.1${id}.ipynb`;
    await expect.poll(() => notebookState(lab)).toMatchObject({ path, sessionPath: path });
    await expect(await lab.runCell('was')).toHaveText(new RegExp(`'${was}'`));
    await save(lab);
    expect(project.read(path)).toMatch(new RegExp(`env\\('WP1.1${id}'\\)[^]*was = ."${was}`));
  }
});

test('rename, drag and Move to, each with its preview', async ({ lab, project }) => {
  const { dialog, page } = lab;
  project.write('paper.ipynb', JSON.stringify({ cells: [{ source: 'project["WP1.1b"]' }] }));
  await lab.run('tierlab:reveal', { name: 'WP1.1a' });
  await lab.row('WP1.1').click();
  await page.keyboard.press('F2');
  await expect(dialog.getByLabel('Identifier')).toBeFocused();
  await page.keyboard.type('2');
  await expect(dialog).toContainText('WP1.2 exists already');
  await dialog.getByLabel('Identifier').fill('7');
  await expect(dialog.getByRole('list', { name: '6 tiers will be renamed' })).toContainText(
    'WP1.1a-XRD → WP1.7a-XRD'
  );
  await expect(dialog.getByRole('list', { name: /mention/ })).toHaveText('paper.ipynb');
  await page.keyboard.press('Enter');
  await expect(lab.row('WP1.7')).toBeFocused();
  await expect(lab.row('WP1.7a')).toBeVisible();
  await expect(lab.tierPage.getByRole('heading', { level: 2 })).toHaveText('WP1.7');

  await lab.row('WP1.7c').dragTo(lab.row('WP1.2'));
  await expect(dialog).toContainText('WP1.7c → WP1.2c');
  await dialog.getByRole('button', { name: 'Move', exact: true }).click();
  await expect(lab.row('WP1.2c')).toHaveAttribute('aria-selected', 'true');

  await lab.row('WP1.2').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Move WP1.2 To…' }).click();
  await dialog.getByRole('option', { name: /Pilot line/ }).click();
  await expect(dialog).toContainText('WP1.2c → WP10.2c');
  await expectAccessible(lab.page, '.tl-Move');
  await dialog.getByRole('button', { name: 'Move', exact: true }).click();
  await expect(lab.row('WP10.2c')).toBeVisible();

  await lab.run('tierlab:reveal', { name: 'WP1.1b' });
  await expect(lab.row('WP1.7b')).toHaveAttribute('aria-selected', 'true');
  await lab.run('tierlab:show', { name: 'WP1.1c' });
  await expect(page.getByRole('tab', { name: 'WP10.2c' })).toBeVisible();
  await lab.tierPage.getByRole('button', { name: 'Edit conclusion' }).click();
  await page.keyboard.type('Cracked in ');
  await project.python(`project['WP10'].move('WP11')`);
  await expect(page.getByRole('tab', { name: 'WP11.2c' })).toBeVisible();
  await page.keyboard.type('the oven');
  await page.keyboard.press('Shift+Enter');
  await expect.poll(() => project.meta('WP11.2c').conclusion).toBe('Cracked in the oven');
  await lab.run('tierlab:open', { name: 'WP1.1c' });
  await expect(page.getByRole('tab', { name: 'WP11.2c.ipynb' })).toBeVisible();
});

test('trash with undo, restore from the list, and empty it', async ({ lab, project }) => {
  const { dialog, page } = lab;
  await lab.run('tierlab:reveal', { name: 'WP1.1a' });
  await lab.row('WP1.1a').click();
  await page.keyboard.down('Delete');
  await expect(lab.row('WP1.1b')).toBeFocused();
  await page.keyboard.down('Delete'); // It repeats, as it does when held.
  await page.keyboard.up('Delete');
  await expect(lab.tierPage).toContainText('WP1.1a is in the trash');
  await page.getByRole('button', { name: 'Undo' }).click();
  await expect(lab.row('WP1.1a')).toHaveAttribute('aria-selected', 'true');
  await expect(lab.row('WP1.1b')).toBeVisible();

  await project.python(
    `project['WP1.1a'].trash(); project['WP2'].trash(); project['WP1.1'].move('WP1.5')`
  );
  await lab.sidebar.locator('.tl-Browser-menu button').click();
  await page.getByRole('menuitem', { name: 'Show Tier Trash' }).click();
  await expect(dialog.getByRole('listitem')).toHaveText([
    /WP2 Membranes/,
    /WP1.1a Fired cool.*comes back as WP1.5a/
  ]);
  await expectAccessible(lab.page, '.tl-Trash');
  await dialog.getByRole('button', { name: 'Restore WP1.1a' }).press('Enter');
  await expect(dialog).toContainText('WP1.5a is back.');

  await dialog.getByRole('button', { name: 'Empty trash…' }).click();
  await expect(dialog).toContainText('deletes 1 tier for good, with its data and history: WP2.');
  await page.keyboard.press('Enter');
  await expect(dialog).toHaveCount(0);
  const inTrash = () => fs.readdirSync(project.path('.tierlab/trash')).length;
  expect(inTrash()).toBe(1);
  await lab.start('tierlab:empty-trash');
  await dialog.getByRole('button', { name: 'Delete for good' }).click();
  await expect.poll(inTrash).toBe(0);
});
