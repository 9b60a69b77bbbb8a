/** A server root above the project is how all the other tests run. */
import fs from 'node:fs';
import { expect, Lab, Server, temporaryFolder, test, writeProject } from './support';

test('under a base URL, in JupyterLab and in Notebook 7', async ({ page }) => {
  const root = temporaryFolder();
  const project = writeProject('lab', `${root}/work/my lab`);
  const command = ['jupyterlab', `--TierlabApp.project=${project.folder}`];
  const server = await Server.start({ root, command, baseUrl: '/user/a%40b/' });
  try {
    const lab = new Lab(page, server);
    await lab.goto();
    await lab.row('WP2').dblclick();
    await expect(lab.notebook.locator('.tl-Header')).toContainText('Membranes');
    await project.python("project['WP2'].description = 'Filters'");
    await expect(lab.row('WP2')).toContainText('Filters');

    page.on('dialog', dialog => dialog.accept());
    await lab.goto('notebooks/work/my%20lab/WorkPackages/WP1/WP1.1/WP1.1a.ipynb');
    await expect(page.locator('body')).toHaveAttribute('data-notebook', 'notebooks');
    await page.getByLabel('temperature').fill('111');
    await page.keyboard.press('Enter');
    await expect.poll(() => project.meta('WP1.1a').temperature).toBe(111);
    await lab.run('tierlab:show-browser');
    await expect(lab.row('WP1.1a')).toHaveAttribute('aria-selected', 'true');
    await lab.row('WP1.1b').click();
    await expect(lab.tierPage.getByLabel('purity')).toHaveValue('0.97');
    await lab.row('WP1.1').click();
    await lab.tierPage.getByRole('button', { name: 'New Sample' }).click();
    await expect(lab.dialog).toContainText('WP1.1d');
    const opened = page.waitForEvent('popup');
    await lab.dialog.getByRole('button', { name: 'Create' }).click();
    await expect((await opened).getByRole('heading', { name: 'WP1.1d' })).toBeVisible();
    expect(lab.errors).toEqual([]);
  } finally {
    await server.stop();
    fs.rmSync(root, { recursive: true, force: true });
  }
});
