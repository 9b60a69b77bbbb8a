import fs from 'node:fs';
import { expect, test } from './support';

test('an edit under an old name is carried over, and merged', async ({ lab, project }) => {
  const old = project.metaFile('WP1.1c');
  const theirs = JSON.stringify({ ...project.meta('WP1.1c'), temperature: 375 });
  await project.python("project['WP1.1c'].move('WP1.2a')");
  const page = await lab.show('WP1.1');

  project.write(old, theirs);
  await page.getByRole('button', { name: 'Carry over to WP1.2a…' }).click();
  await lab.dialog.getByRole('button', { name: 'Carry over to WP1.2a' }).click();
  await lab.expectPageOf('WP1.2a');

  await page.getByRole('button', { name: 'Merge…' }).click();
  await lab.dialog.getByLabel('375').check();
  await lab.dialog.getByRole('button', { name: 'Apply' }).click();
  await expect(page.getByLabel('temperature (°C)')).toHaveValue('375');
  await expect(page.locator('.tl-History > li')).toHaveText([/temperature350\.0 → 375/]);
  await expect(page.locator('.tl-Notice')).toHaveCount(0);
  expect(fs.existsSync(project.path(old))).toBe(false);
});
