import fs from 'node:fs';
import { expect, Lab, Server, temporaryFolder, test, writeProject } from './support';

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
