/** In projects that Cassini wrote. */
import { expect, needsShared, test } from './support';
import { Comparison } from './support/comparison';

needsShared();

test.describe(() => {
  test.use({ sample: 'solar' });

  test('the solar sample is read, compared and added to', async ({ lab, project, server }) => {
    await test.step('its highlights and data show with no kernel', async () => {
      const page = await lab.show('WP1.1b');
      const diffraction = page.getByRole('article', { name: 'Diffraction' });
      await expect(diffraction.getByRole('img', { name: 'Diffraction' })).toHaveJSProperty(
        'naturalWidth',
        212
      );
      await expect(diffraction).toContainText('The peak is at');
      await expect(diffraction.locator('mjx-container')).toBeVisible();
      await expect(diffraction).not.toContainText('None');
      const summary = page.getByRole('article', { name: 'Summary' });
      await expect(summary.getByRole('cell')).toHaveText(['1.08', '0.74', '1.11', '0.78']);

      const data = page.getByRole('group', { name: 'WP1.1b-XRD' });
      await expect(data).toContainText('375 bytes');
      await expect(
        data.getByRole('img', { name: 'intensity against x, from scan.csv' })
      ).toBeVisible();
      expect(await server.request('api/kernels')).toEqual([]);
      await data.getByRole('button', { name: 'scan.csv', exact: true }).click();
      await expect(lab.page.locator('.jp-CSVViewer')).toBeVisible();
    });

    await test.step('search, compare, edit a cell, plot, and open the gallery', async () => {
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
      await lab.expectPageOf('WP1.1b');
      await lab.tierPage.locator('.tl-LinksHere').getByRole('button', { name: 'WP1.1' }).click();
      await lab.expectPageOf('WP1.1');
    });

    await test.step('the main job', async () => {
      const { page } = lab;
      await lab.run('tierlab:collapse-all');
      await lab.row('WP1').click();
      await lab.row('WP1.1').click();
      await expect(lab.row('WP1.1d')).toContainText('Annealed at 250 °C');
      await lab.tierPage.getByRole('button', { name: 'New Sample' }).click();
      await expect(lab.dialog.getByLabel('Identifier')).toHaveValue('e');
      await lab.dialog.getByLabel('solvent').selectOption('DMSO');
      await lab.dialog.getByLabel('temperature').fill('500');
      await lab.dialog.getByRole('button', { name: 'Create' }).click();
      await expect(lab.dialog.getByRole('alert')).toHaveText('It must be at most 400.');
      expect(await page.content()).not.toContain('instrument_token');
      await lab.dialog.getByLabel('temperature').fill('175');
      await lab.dialog.getByRole('button', { name: 'Create' }).click();

      await expect(lab.notebook.getByRole('heading', { name: 'WP1.1e' })).toBeVisible();
      await lab.runCell(0);
      await lab.notebook.getByLabel('temperature').fill('180');
      await page.keyboard.press('Enter');
      await expect(lab.notebook.locator('[data-field=temperature]')).toContainText('Saved');
      await expect(await lab.runCell('print(smpl.temperature, smpl.solvent)')).toHaveText(
        '180.0 DMSO'
      );

      // The outputs that Cassini saved work with no cell run.
      await lab.row('WP1.1b').dblclick();
      await expect(lab.notebook.getByLabel('efficiency').first()).toHaveValue('19.75');
      await lab.notebook
        .locator('.jp-WindowedPanel-outer')
        .evaluate(node => node.scrollTo(0, 99_999));
      await expect(
        lab.notebook.locator('.tl-Output > .tl-Form').getByRole('textbox').first()
      ).toBeVisible();
      expect(await page.content()).not.toMatch(/instrument_token|hidden-in-forms/);
      expect(project.meta('WP1.1e').temperature).toBe(180);
    });
  });
});

test.describe(() => {
  test.use({ sample: 'book' });

  test('a chapter, which is a folder, and a page in it', async ({ lab, project }) => {
    await lab.row('Part IV').click();
    await lab.tierPage.getByRole('button', { name: 'New Chapter' }).click();
    await expect(lab.dialog).toContainText('Part IV, ch. 1');
    await expect(lab.dialog.getByLabel('Description')).toHaveCount(0);
    await lab.dialog.getByRole('button', { name: 'Create' }).click();
    await lab.tierPage.getByRole('button', { name: 'New Page' }).click();
    await lab.dialog.getByLabel('Description').fill('The last word');
    await lab.dialog.getByRole('button', { name: 'Create' }).click();
    await expect(lab.notebook.locator('.tl-Header')).toContainText('The last word');
    await expect(lab.row('Part IV, ch. 1 p1')).toHaveAttribute('aria-selected', 'true');
    expect(await project.python("print(project['Part IV, ch. 1 p1'].description)")).toBe(
      'The last word'
    );
  });
});
