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
  await page.keyboard.type('= d');
  await expect(offers).toHaveText(['DMF']);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.keyboard.type('FIR');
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

  await box.fill('hot temprature > 300');
  await expect(lab.sidebar.getByRole('alert')).toContainText('Did you mean temperature?');
  await expect(lab.sidebar.getByRole('alert').locator('mark')).toHaveText('temprature');
  await expect(hits).toHaveCount(0);

  await box.fill('s3cret or temperature > 1000');
  await expect(lab.sidebar.getByText('No tier matches.')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(lab.row('WP1.1b')).toHaveAttribute('aria-selected', 'true');
});

test('an old name finds its tier, and far results load as they are reached', async ({
  lab,
  page,
  project
}) => {
  for (let number = 1; number <= 130; number++) {
    project.write(project.metaFile(`WP2.${number}`), '{"description": "Permeance"}');
  }
  await project.python("project['WP1.1c'].move('WP1.2a')");
  const hits = lab.sidebar.getByRole('listbox', { name: 'Search results' }).getByRole('option');
  await lab.run('tierlab:search', { query: 'WP1.1c' });
  await expect(hits).toHaveText([/^WP1.2a.*was WP1.1c/]);
  await page.keyboard.press('Enter');
  await expect(lab.tierPage.getByRole('heading', { name: 'WP1.2a', level: 2 })).toBeVisible();

  await lab.run('tierlab:search', { query: 'permeance' });
  await expect(lab.sidebar.getByRole('status')).toHaveText('130 tiers');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('End');
  await expect(hits.last()).toHaveText(/^WP2.130/);
  expect(await hits.count()).toBeLessThan(50);

  await lab.run('tierlab:reveal', { name: 'WP1.1a' });
  await expect(lab.row('WP1.1a')).toBeVisible();
});
