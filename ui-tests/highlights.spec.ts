import { expect, test } from './support';
import { expectAccessible } from './support/audit';

const FILE = 'WorkPackages/WP1/WP1.1/.smpls/WP1.1a.hlts';

test('no stored script runs; removal can be undone; damage stays in its section', async ({
  lab,
  project
}) => {
  const script = 'window.top.ran = true';
  const output = (type: string, content: string) => ({ data: { [type]: content }, metadata: {} });
  const stored = {
    Scripts: [
      output(
        'text/html',
        `<b>bold</b><script>${script}</script><img alt="" src="data:," onerror="${script}">`
      ),
      output(
        'text/html',
        `<iframe srcdoc="<script>${script}</script>"></iframe><a href="javascript:${script}">link</a>`
      ),
      output('text/markdown', `*slanted* <img alt="" src="data:," onerror="${script}">`),
      output('application/javascript', script)
    ],
    Drawing: [
      output(
        'image/svg+xml',
        `<svg width="40" height="20" onload="${script}"><script>${script}</script><circle r="9"/></svg>`
      )
    ]
  };
  const page = await lab.show('WP1.1a');
  await expect(page).toContainText('start it with %%hlt Title');
  project.write(FILE, JSON.stringify(stored));
  await expect(page.getByRole('img', { name: 'Drawing' })).toHaveJSProperty('naturalWidth', 40);
  await expect(page.locator('article b, article em')).toHaveText(['bold', 'slanted']);
  await expect(page).toContainText('Scripts do not run here');
  await page.getByText('link', { exact: true }).click();
  await expect(page.locator('article').locator('script, iframe, [onerror], [onload]')).toHaveCount(
    0
  );
  expect(await lab.page.evaluate(() => 'ran' in window)).toBe(false);

  await page.getByRole('button', { name: 'Remove the highlight Scripts' }).click();
  await expect(page.getByRole('button', { name: 'Undo' })).toBeFocused();
  expect(Object.keys(JSON.parse(project.read(FILE)))).toEqual(['Drawing']);
  await expectAccessible(lab.page, '#tierlab-page');
  await lab.page.keyboard.press('Enter');
  await expect(page.locator('article').getByRole('heading')).toHaveText(['Scripts', 'Drawing']);
  expect(JSON.parse(project.read(FILE))).toEqual(stored);

  project.write(FILE, '{"Scripts": [');
  await expect(page.getByRole('alert')).toHaveText(/WP1\.1a\.hlts, line 1: the file is cut off/);
  await expect(page.getByLabel('temperature').first()).toBeEnabled();
  await expect(page.getByRole('button', { name: 'scan.csv', exact: true })).toBeVisible();
});

test('a cell is kept from its toolbar, without running it again', async ({ lab, project }) => {
  const file = FILE.replace('.smpls/WP1.1a.hlts', 'WP1.1a.ipynb');
  const notebook = JSON.parse(project.read(file));
  const outputs = [{ output_type: 'stream', name: 'stdout', text: ['R² = 0.98\n'] }];
  notebook.cells = [{ ...notebook.cells[0], source: 'fit()', outputs }];
  project.write(file, JSON.stringify(notebook));
  await lab.run('tierlab:open', { name: 'WP1.1a' });
  await lab.notebook.locator('.jp-Cell .cm-content').click();
  await lab.notebook.getByRole('button', { name: 'Keep as highlight' }).click();
  await expect(lab.dialog.getByLabel('Title')).toBeFocused();
  await lab.page.keyboard.press('Enter');
  await expect(lab.dialog.getByRole('alert')).toHaveText('A highlight needs a title.');
  await lab.dialog.getByLabel('Title').fill('Fit');
  await lab.dialog.getByLabel('Caption').fill('**Good** enough');
  await lab.dialog.getByRole('button', { name: 'Keep' }).click();
  await lab.page.locator('.Toastify__toast').getByRole('button', { name: 'Show page' }).click();
  const kept = lab.tierPage.getByRole('article', { name: 'Fit' });
  await expect(kept.locator('pre, strong')).toHaveText(['R² = 0.98', 'Good']);

  project.write('copy.ipynb', JSON.stringify(notebook));
  await lab.run('docmanager:open', { path: `${project.folder.split(/[\\/]/).at(-1)}/copy.ipynb` });
  await expect(lab.page.getByRole('tab', { name: 'copy.ipynb', selected: true })).toBeVisible();
  await lab.notebook.locator('.jp-Cell .cm-content').click();
  await expect(lab.notebook.getByRole('button', { name: /^Delete (this|the) cell/ })).toBeVisible();
  await expect(lab.notebook.getByRole('button', { name: 'Keep as highlight' })).toBeHidden();
});
