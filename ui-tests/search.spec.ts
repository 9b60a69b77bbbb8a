import { expect, test } from './support';
import { expectAccessible } from './support/audit';

test('a query is completed, marked, kept current, and followed by keyboard', async ({
  lab,
  page,
  project
}) => {
  const box = lab.sidebar.getByRole('combobox', { name: 'Search tiers' });
  const hits = lab.sidebar.getByRole('listbox', { name: 'Search results' }).getByRole('option');
  const offers = lab.sidebar.getByRole('listbox', { name: 'Completions' }).getByRole('option');
  await lab.row('WP2').click();
  await page.keyboard.press('ControlOrMeta+f');
  await expect(box).toBeFocused();

  await page.keyboard.type('solv');
  await expect(offers).toHaveText([/^solvent/]);
  await page.keyboard.press('Tab');
  await page.keyboard.type('= DMF FIR');
  await expect(box).toHaveValue('solvent = DMF FIR');
  await expect(hits.first().locator('mark')).toHaveText(['Fir', 'DMF']);
  await expect(hits).toHaveText([/^WP1.1b/, /^WP1.1c/]);
  await expect(lab.sidebar.getByRole('tree')).toHaveCount(0);

  project.write(project.metaFile('WP1.1a'), '{"description": "Fired twice", "solvent": "DMF"}');
  await expect(hits).toHaveText([/^WP1.1a Fired twice/, /^WP1.1b/, /^WP1.1c/]);

  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  await expect(hits.nth(1)).toHaveAttribute('aria-selected', 'true');
  await page.keyboard.press('Space');
  await expect(lab.tierPage.getByRole('heading', { name: 'WP1.1b', level: 2 })).toBeVisible();
  await expectAccessible(page, '#tierlab-browser');
  await page.keyboard.press('Escape');
  await expect(box).toBeFocused();

  await project.python("project['WP1.1c'].move('WP1.2a')");
  await box.fill('WP1.1c');
  await expect(hits).toHaveText([/^WP1.2a.*was WP1.1c/]);

  await box.fill('s3cret or temperature > 1000');
  await expect(lab.sidebar.getByText('No tier matches.')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(lab.row('WP1.1b')).toHaveAttribute('aria-selected', 'true');

  await lab.run('application:toggle-left-area');
  await lab.run('tierlab:search');
  await expect(box).toBeFocused();
});
