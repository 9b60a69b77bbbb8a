import fs from 'node:fs';
import { expect, Lab, needsShared, Server, temporaryFolder, test, writeProject } from './support';

/** By keyboard alone, from the tree to a value in the kernel. `npm test` runs this one on the installed wheel. */
test('the main job, under `tierlab lab`', { tag: '@installed' }, async ({ page }) => {
  const project = writeProject('lab', temporaryFolder());
  const server = await Server.start({
    root: project.folder,
    command: ['tierlab', 'lab', project.folder]
  });
  try {
    const lab = new Lab(page, server);
    await lab.goto();
    await lab.row('WP1').focus();
    await page.keyboard.type('WP1.1');
    await expect(lab.row('WP1.1')).toBeFocused();
    await page.keyboard.press('Insert');
    await expect(lab.dialog.getByLabel('Identifier')).toBeFocused();
    await page.keyboard.press('Escape');
    await expect(lab.row('WP1.1')).toBeFocused();

    await page.keyboard.press('Insert');
    await expect(lab.dialog).toContainText('WP1.1d');
    await page.keyboard.press('Tab');
    await page.keyboard.type('A 5" wafer\n');
    await page.locator('.jp-Launcher').focus(); // As JupyterLab does, late in its start.
    await page.keyboard.type('in {{ 7*7 }} steps');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Tab');
    await page.keyboard.type('eth');
    await page.keyboard.press('Tab');
    await page.keyboard.type('120,5\n');

    await expect(lab.notebook.getByRole('heading', { name: 'WP1.1d' })).toBeVisible();
    await expect(lab.row('WP1.1d')).toHaveAttribute('aria-selected', 'true');
    expect(project.meta('WP1.1d')).toEqual({
      started: expect.any(String),
      description: 'A 5" wafer\nin {{ 7*7 }} steps',
      solvent: 'ethanol',
      temperature: 120.5
    });
    await lab.runCell(0);
    await lab.notebook.getByLabel('temperature').fill('130');
    await page.keyboard.press('Enter');
    await expect(lab.notebook.locator('[data-field=temperature]')).toContainText('Saved');
    await expect(await lab.runCell('print(smpl.temperature)')).toHaveText('130.0');
    const editor = await lab.runCell("project['WP1.1a'].gui.meta_editor(['oven', 'api_key'])");
    await expect(editor.getByRole('textbox')).toHaveValue('B');
    await expect(editor).not.toContainText('api_key');
    expect(lab.errors).toEqual([]);
  } finally {
    await server.stop();
    fs.rmSync(project.folder, { recursive: true, force: true });
  }
});

test.describe('in a project that Cassini wrote', () => {
  needsShared();

  test.describe(() => {
    test.use({ sample: 'solar' });

    test('the main job', async ({ lab, page, project }) => {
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
});
