import fc from 'fast-check';
import { expect, Lab, test } from './support';

test("a kernel's write arrives in two tabs, one of which gets no events", async ({
  lab,
  context,
  project
}) => {
  const other = new Lab(await context.newPage(), lab.server);
  await other.page.routeWebSocket(/api\/events/, () => undefined);
  await other.goto();
  await other.show('WP1.1a');
  await lab.run('tierlab:open', { name: 'WP1.1a' });
  await lab.runCell(0);

  await other.tierPage.getByLabel('oven').fill('half typ');
  await lab.runCell(
    "smpl.meta.update(temperature=321, oven='Z', description='From the kernel'); smpl.parent['d'].setup_files()"
  );
  await lab.notebook.locator('.jp-WindowedPanel-outer').evaluate(node => node.scrollTo(0, 0));
  for (const [tab, view] of [
    [lab, lab.notebook],
    [other, other.tierPage]
  ] as const) {
    await expect(view.getByLabel('temperature')).toHaveValue('321.0');
    await expect(tab.row('WP1.1a')).toContainText('From the kernel');
    await expect(tab.row('WP1.1d')).toBeVisible();
  }
  await expect(other.tierPage.getByLabel('oven')).toHaveValue('half typ');
  await other.page.keyboard.press('Escape');
  await expect(other.tierPage.getByLabel('oven')).toHaveValue('Z');

  await test.step('what happened while the connection was lost is caught up on', async () => {
    await other.page.route('**/tierlab/api/**', route => route.abort());
    const failed = other.page.waitForEvent('requestfailed');
    await project.python("project['WP1.1d'].trash(); project['WP1.1a'].coats = 7");
    await failed;
    await other.page.unroute('**/tierlab/api/**');
    await expect(other.tierPage.getByLabel('coats')).toHaveValue('7');
    await expect(other.row('WP1.1d')).toHaveCount(0);
  });

  await test.step('an edit to the project file, then a broken one', async () => {
    const source = project.read('cas_project.py');
    project.write('cas_project.py', `${source}Batch.colour = MetaAttr(str, str)\n`);
    await expect(other.tierPage.getByLabel('colour')).toBeVisible();
    project.write('cas_project.py', `${source}oops\n`);
    await expect(other.sidebar.getByRole('alert')).toContainText(
      `line ${source.split('\n').length}: NameError`
    );
    await expect(other.tierPage.getByLabel('colour')).toBeVisible();
  });
  expect(other.errors).toEqual([]);
});

test('any JSON value survives Python, the server, the form and the way back', async ({
  lab,
  page,
  project
}) => {
  const texts = [
    ...fc
      .sample(fc.json({ maxDepth: 3, stringUnit: 'binary' }), { seed: 3, numRuns: 14 })
      .map(text => `[[${text}]]`),
    '[[1.0, -0.0, 1e-320, 123456789012345678901234567890, NaN, -Infinity, {"2": 1, "1": 2, "__proto__": "\\ud83d"}]]'
  ];
  project.write('values.json', `[${texts}]`);
  const load =
    "import json\nvalues = json.load(open('values.json', encoding='utf-8'))\nmeta = project['WP2'].meta\n";
  await project.python(`${load}meta.update({f'v{i}': value for i, value in enumerate(values)})`);
  const form = await lab.show('WP2');
  for (const index of texts.keys()) {
    // Wrapping each in one more list makes the browser parse and write all of it.
    const editor = form.getByLabel(`v${index}`, { exact: true });
    await editor.fill(`[${await editor.inputValue()}]`);
    await page.keyboard.press('Control+Enter');
  }
  await expect(form.locator('[data-status=saved]')).toHaveCount(texts.length);
  const differing = await project.python(
    `${load}print([i for i, value in enumerate(values) if json.dumps(meta[f'v{i}']) != json.dumps([value])])`
  );
  expect(differing).toBe('[]');
});
