import { expect, test } from './support';
import { expectAccessible } from './support/audit';

test("a tier's page: its history, its links, and Duplicate", async ({ lab, project }) => {
  await project.python(`
tier = project['WP1.1b']
tier.temperature = 150
tier.api_key = 'other'
for text in ('first fit', 'second fit'):
    tier.add_highlight('Fit', [{'data': {'text/plain': text}}])
tier.description = 'Fired like WP1.1a and WP1.1c, not \`WP1.1a\`, $WP1.1a$ or WP1.1z.'
tier.meta.update(conclusion='Good', source='Half of WP1.2', tags=['to repeat'])
project['WP1.1c'].move('WP1.2a')`);
  const page = await lab.show('WP1.1b');

  await test.step('history', async () => {
    const rows = page.locator('.tl-History > li');
    await expect(rows.filter({ hasText: 'description' }).locator('del')).toHaveText('warm');
    await rows.getByText('Highlight replaced').click();
    await expect(rows.locator('figure')).toHaveText([/Before.*first fit/, /After.*second fit/]);
    await expect(page).not.toContainText('api_key');
    await expectAccessible(lab.page, '.tl-History');
    await expect(rows.last()).toContainText(/temperature200\.0 → 150/);
    await rows.last().getByRole('button', { name: 'Restore' }).click();
    await expect(page.getByLabel('temperature (°C)')).toHaveValue('200.0');
    expect(project.read(project.metaFile('WP1.1b'))).toContain('"temperature": 200.0');
  });

  await test.step('links, in both directions', async () => {
    await expect(page.locator('a.tl-Mention')).toHaveText(['WP1.1a', 'WP1.1c']);
    await expect(
      page.locator('[data-field=source]').getByRole('button', { name: 'WP1.2' })
    ).toBeVisible();
    await page.getByRole('link', { name: 'WP1.1c' }).click();
    await lab.expectPageOf('WP1.2a');
    await page.getByLabel('Add a tag').fill('to');
    await expect(page.locator('.tl-Tags option')).toHaveAttribute('value', 'to repeat');
    await page.getByLabel('Add a tag').clear();
    await page.locator('.tl-LinksHere').getByRole('button', { name: 'WP1.1b' }).click();
  });

  await test.step("a tag leads to the table, and a row's menu to a duplicate", async () => {
    await page.getByRole('button', { name: 'to repeat', exact: true }).click();
    const names = lab.page.locator('#tierlab-table').getByRole('rowheader');
    await expect(names).toHaveText(['WP1.1b']);
    await names.click({ button: 'right' });
    await lab.page.getByRole('menuitem', { name: 'Duplicate WP1.1b…' }).click();
    await lab.dialog.getByRole('button', { name: 'Create' }).click();
    await expect(lab.notebook).toBeVisible();
    const { conclusion, started, api_key, ...original } = project.meta('WP1.1b');
    const { started: copyStarted, ...copy } = project.meta('WP1.1d');
    // New text would mean whichever tier has the name now, so it gets the moved sample's new one.
    const description = String(original.description).replace('WP1.1c', 'WP1.2a');
    expect([conclusion, api_key, copy]).toEqual(['Good', 'other', { ...original, description }]);
    expect(copyStarted).not.toEqual(started);
  });
});
