import fs from 'node:fs';
import { expect, test } from './support';

test('the tree: order, keyboard, menu, following and restoring', async ({ lab, page, project }) => {
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const ids = [...letters, ...letters.flatMap(first => letters.map(second => first + second))];
  for (const id of ids) {
    project.write(
      project.metaFile(`WP1.2${id}`),
      JSON.stringify({ description: `Sample ${id}\nsecond line` })
    );
  }
  const names = lab.sidebar.locator('.tl-Tree-name');
  const selected = lab.sidebar.locator('[aria-selected=true] .tl-Tree-name');
  await expect(names).toHaveText(['WP1', 'WP2', 'WP10']);

  await lab.row('WP1').focus();
  const press = async (key: string, name: string) => {
    await page.keyboard.press(key);
    await expect(selected).toHaveText(name);
    await expect(lab.row(name)).toBeFocused();
  };
  await press('ArrowRight', 'WP1');
  await expect(lab.row('WP1.2')).toBeVisible();
  await press('ArrowRight', 'WP1.1');
  await press('ArrowDown', 'WP1.2');
  await press('ArrowRight', 'WP1.2');
  await expect(lab.row('WP1.2a')).toHaveText('WP1.2a Sample a');
  await press('End', 'WP10');
  await press('ArrowUp', 'WP2');
  await press('ArrowUp', 'WP1.2zz');
  await expect(lab.row('WP1.2zz')).toHaveText('WP1.2zz Sample zz');
  expect(await names.count()).toBeLessThan(70);
  await page.keyboard.type('wp1.2z');
  await expect(selected).toHaveText('WP1.2z');
  await press('ArrowDown', 'WP1.2aa');
  await press(' ', 'WP1.2aa');
  await expect(lab.tierPage).toContainText('It has no notebook.');
  await lab.tierPage.getByRole('button', { name: 'Make the notebook' }).click();
  await expect(lab.tierPage).not.toContainText('It has no notebook.');

  await lab.row('WP1.2ab').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'New Child of WP1.2ab…' }).click();
  await expect(lab.dialog.getByLabel('Identifier')).toBeFocused();
  await page.keyboard.type('CON');
  await expect(lab.dialog).toContainText('Windows keeps for a device');
  await lab.dialog.getByLabel('Identifier').fill('SEM');
  await page.keyboard.press('Enter');
  await expect(selected).toHaveText('WP1.2ab-SEM');
  await lab.expectPageOf('WP1.2ab-SEM');

  const folder = `${project.folder.slice(lab.server.root.length + 1)}/WorkPackages/WP1/WP1.1`;
  fs.copyFileSync(
    project.path('WorkPackages/WP1/WP1.1/WP1.1a.ipynb'),
    project.path('WorkPackages/WP1/WP1.1/WP1.1a-Copy1.ipynb')
  );
  const open = (name: string) =>
    lab.run('docmanager:open', {
      path: `${folder}/${name}.ipynb`,
      kernelPreference: { shouldStart: false, canStart: false }
    });
  await open('WP1.1a-Copy1');
  await expect(lab.notebook).toContainText("no tier's own");
  const saved = page.waitForResponse(
    response =>
      response.request().method() === 'PUT' &&
      /"selected":"[^"]*0\/1\/1\/b"/.test(response.request().postData() ?? '')
  );
  await open('WP1.1b');
  await expect(lab.notebook.getByLabel('purity')).toHaveValue('0.97');
  await expect(lab.row('WP1.1b')).toBeInViewport();
  await expect(selected).toHaveText('WP1.1b');

  await saved;
  page.on('dialog', dialog => dialog.accept());
  await page.reload();
  await lab.restored();
  await expect(selected).toHaveText('WP1.1b');
  await expect(lab.row('WP1.2')).toHaveAttribute('aria-expanded', 'true');
});
