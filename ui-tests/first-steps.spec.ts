import fs from 'node:fs';
import path from 'node:path';
import { expect, Lab, Server, temporaryFolder, test, writeProject } from './support';
import { expectAccessible } from './support/audit';

test('a plain JupyterLab offers to create or open a project, and remembers', async ({ page }) => {
  test.slow();
  const [root, home] = [temporaryFolder(), temporaryFolder()];
  const theirs = writeProject('lab', path.join(root, 'theirs'));
  const mark = 'open(__file__ + ".ran", "w").close()\n';
  theirs.write('cas_project.py', mark + theirs.read('cas_project.py'));
  fs.mkdirSync(path.join(root, 'mine'));
  fs.writeFileSync(path.join(root, 'mine', 'templates'), 'in the way');
  let server = await Server.start({ root, home });
  const port = Number(new URL(server.url).port);
  let lab = new Lab(page, server);
  const button = (name: string) => lab.sidebar.getByRole('button', { name });
  const visit = async (folder: string) => {
    await lab.run('filebrowser:go-to-path', { path: folder });
    await page.locator('.jp-LauncherCard', { hasText: 'Tiers' }).click();
  };
  try {
    await lab.goto();
    await visit('/');
    await expect(lab.sidebar).toContainText('There is a project in /theirs');
    await expect(button('Create a project here')).toBeVisible();
    await expectAccessible(page, '#tierlab-browser');

    await visit('/theirs/WorkPackages');
    await expect(button('Create a project here')).toHaveCount(0);
    await expect(button('Open this project')).toBeVisible();

    await visit('/mine');
    await expect(lab.sidebar).toContainText('There is no project in /mine');
    await button('Create a project here').click();
    await expect(lab.sidebar.getByRole('alert')).toContainText('templates is no folder');
    fs.rmSync(path.join(root, 'mine', 'templates'));
    await button('Create a project here').press('Enter');
    await button('New WorkPackage').last().click();
    await lab.dialog.getByRole('button', { name: 'Create' }).click();
    await expect(lab.row('WP1')).toBeVisible();
    await expect(lab.notebook).toBeVisible();
    await expect(await lab.runCell(0)).toContainText('WP1');
    await lab.runCell('from cassini import env');
    await expect(page.locator('.Toastify')).toContainText('tierlab migrate');
    expect(fs.existsSync(theirs.path('cas_project.py.ran'))).toBe(false);

    await page.goto('about:blank');
    await server.stop();
    server = await Server.start({ root, home });
    expect(await server.request('tierlab/api/project')).toMatchObject({
      project: { path: 'mine' }
    });

    // With the remembered project gone, the question is asked again.
    await server.stop();
    fs.rmSync(path.join(root, 'mine'), { recursive: true, maxRetries: 5 });
    // At the same address, the browser still has JupyterLab's compiled code.
    server = await Server.start({ root, home, port });
    lab = new Lab(page, server);
    await lab.goto();
    await visit('/');
    await expect(button('Open this project')).toBeVisible();
    expect(fs.existsSync(theirs.path('cas_project.py.ran'))).toBe(false);
    await button('Open this project').click();
    await expect(lab.row('WP10')).toBeVisible();
    expect(fs.existsSync(theirs.path('cas_project.py.ran'))).toBe(true);
    expect(lab.errors).toEqual([]);
  } finally {
    await server.stop();
    for (const folder of [root, home]) {
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }
});
