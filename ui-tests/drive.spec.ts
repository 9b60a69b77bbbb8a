import fs from 'node:fs';
import { expect, test } from './support';
import { Comparison } from './support/comparison';

test('a drive that is away interrupts nobody, and edits are saved when it is back', async ({
  lab,
  page,
  project
}) => {
  const table = new Comparison(await lab.show('WP1.1'));
  await expect(table.cell('WP1.1a', 'temperature')).toBeVisible();
  const [folder, away] = [project.path('spare'), `${project.folder}-away`];
  fs.mkdirSync(folder);
  const path = folder.slice(lab.server.root.length + 1).replaceAll('\\', '/');
  await lab.run('filebrowser:go-to-path', { path, dontShowBrowser: true });
  const conclusion = lab.tierPage.locator('[data-field=conclusion].tl-Prose');
  await conclusion.getByText('Warmer is purer.').click();

  fs.renameSync(project.folder, away);
  await lab.run('filebrowser:refresh');
  await page.keyboard.type(' Mostly.');
  await expect(conclusion.getByRole('textbox')).toHaveValue('Warmer is purer. Mostly.');
  await expect(lab.tierPage.locator('.tl-Notice').first()).toContainText('cannot be reached');
  await expect(lab.dialog).toHaveCount(0);

  await page.keyboard.press('Shift+Enter');
  await expect(conclusion.getByRole('alert')).toContainText('when it is back');
  await table.cell('WP1.1a', 'temperature').click();
  for (const [index, text] of ['101', '202'].entries()) {
    await page.keyboard.type(text);
    await page.keyboard.press('Enter');
    await expect(table.editor.nth(index)).toHaveAttribute('data-fault', 'waiting');
  }
  // Neither is covered by the other.
  for (const input of await table.editor.locator('input').all()) {
    await input.click({ trial: true });
  }

  fs.renameSync(away, project.folder);
  await expect(table.editor).toHaveCount(0);
  await expect(conclusion.getByRole('textbox')).toHaveCount(0);
  await expect(lab.tierPage.getByText('cannot be reached')).toHaveCount(0);
  expect(project.meta('WP1.1').conclusion).toBe('Warmer is purer. Mostly.');
  expect(['WP1.1a', 'WP1.1b'].map(name => project.meta(name).temperature)).toEqual([101, 202]);

  await test.step('a folder that is really gone is still reported', async () => {
    fs.rmdirSync(folder);
    await lab.run('filebrowser:refresh');
    await expect(lab.dialog).toContainText('Directory not found');
  });
});
