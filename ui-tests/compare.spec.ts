import { expect, test } from './support';
import { expectAccessible } from './support/audit';
import { Comparison } from './support/comparison';

test('many samples are edited, arranged, filtered, plotted and shown as a gallery', async ({
  lab,
  project
}) => {
  const { keyboard, mouse } = lab.page;
  for (let number = 1; number <= 250; number++) {
    const file = project.metaFile(`WP1.2s${number}`);
    const meta = { started: '2025-04-01T10:00:00Z', temperature: 20 + number, solvent: 'water' };
    project.write(file, JSON.stringify({ ...meta, purity: number / 1000 }));
    const output = { data: { 'text/plain': `Peak ${number}` }, metadata: {} };
    project.write(file.replace(/json$/, 'hlts'), JSON.stringify({ Scan: [output] }));
  }
  const view = new Comparison(await lab.show('WP1.1'));

  await test.step('cells and many rows are edited by keyboard, checked, and undone', async () => {
    const stored = (key: string) => ['a', 'b', 'c'].map(id => project.meta(`WP1.1${id}`)[key]);
    await view.heading('temperature (°C)').click();
    await expect(view.root).not.toContainText(/api_key|s3cret/);
    await lab.settled();
    await view.cell('WP1.1a', 'temperature').click();
    await keyboard.type('400\n390\n900\n');
    await expect(view.editor.getByRole('alert')).toHaveText('It must be at most 400.');
    await expectAccessible(lab.page, '.tl-Comparison');
    await keyboard.press('Escape');
    await expect(view.editor).toHaveCount(0);
    expect(stored('temperature')).toEqual([400, 390, 350]);
    await expect(view.names).toHaveText(['WP1.1a', 'WP1.1b', 'WP1.1c']);
    await view.filter.focus();
    await expect(view.names).toHaveText(['WP1.1c', 'WP1.1b', 'WP1.1a']);

    await view.grid.press('ControlOrMeta+a');
    await view.button('Set a field on 3 rows…').click();
    await lab.dialog.getByLabel('Field', { exact: true }).selectOption({ label: 'purity' });
    await lab.dialog.getByLabel('Value').fill('0.5');
    await keyboard.press('Enter');
    await expect(view.cell('WP1.1c', 'purity')).toHaveText('0.5');
    expect(stored('purity')).toEqual([0.5, 0.5, 0.5]);
    for (let step = 0; step < 3; step++) {
      await view.grid.press('ControlOrMeta+z');
    }
    await expect(view.cell('WP1.1a', 'temperature')).toHaveText('100.0');
    expect(stored('temperature')).toEqual([100, 200, 350]);
    expect(stored('purity')).toEqual([undefined, 0.97, undefined]);
  });

  await lab.show('WP1');
  await expect(view.names).toHaveText(['WP1.1', 'WP1.2']);
  await view.root.getByLabel('Show').selectOption({ index: 1 });
  await expect(view.grid).toHaveAttribute('aria-rowcount', '254');
  await view.grid.press('ControlOrMeta+ArrowDown');
  await expect(view.names.last()).toHaveText('WP1.2s250');
  expect(await view.names.count()).toBeLessThan(50);

  await view.filter.fill('in:WP1.2 temperature > 30');
  await expect(view.grid).toHaveAttribute('aria-rowcount', '241');
  await view.root.getByLabel('Differences only').check();
  await expect(view.headings).toHaveText(['Name', 'temperature (°C)', 'purity']);
  await view.heading('purity').dragTo(view.heading('temperature (°C)'));
  const before = (await view.heading('purity').boundingBox())!;
  await view.heading('purity').locator('.tl-Grid-edge').hover();
  await mouse.down();
  await mouse.move(before.x + before.width + 60, before.y);
  await mouse.up();
  const saved = lab.page.waitForResponse(
    response => !!response.request().postData()?.includes('"descending":true')
  );
  await view.heading('purity').click();
  await keyboard.press('Enter');
  await saved;

  await lab.page.reload();
  await lab.restored();
  await expect(view.headings).toHaveText(['Name', 'purity', 'temperature (°C)']);
  await expect(view.names.first()).toHaveText('WP1.2s250');
  expect((await view.heading('purity').boundingBox())!.width).toBeGreaterThan(before.width + 50);

  const fetched = new Set<string>();
  lab.page.on('request', sent => sent.url().includes('title=Scan') && fetched.add(sent.url()));
  await view.button('Gallery').click();
  await expect(view.root.locator('figure').first()).toContainText(/Peak 250.*purity 0.25/s);
  await expectAccessible(lab.page, '.tl-Comparison');
  await view.root.locator('.tl-Gallery').evaluate(node => node.scrollTo(0, node.scrollHeight));
  await expect(view.root.locator('figure').last()).toContainText('Peak 11');
  expect(fetched.size).toBeLessThan(50);

  await view.filter.fill('temperature > 265');
  await view.button('Plot').click();
  await view.root.getByLabel('Colour').selectOption({ label: 'solvent' });
  await expect(view.points).toHaveCount(5);
  await expect(view.root).toContainText('1 row is left out');
  await expectAccessible(lab.page, '.tl-Comparison');
  const svg = String(await view.save('Save SVG'));
  expect(svg).toMatch(/>temperature \(°C\)<.*>water</s);
  const png = await view.save('Save PNG');
  expect([String(png.subarray(1, 4)), png.readUInt32BE(16)]).toEqual(['PNG', 2820]);
  await view.root.getByRole('application').press('ArrowRight');
  await keyboard.press('Enter');
  await lab.expectPageOf('WP1.2s246');
});

test('a field that nobody declared is typed alike in a cell and in the form, and a lost answer does no harm', async ({
  lab,
  project
}) => {
  await project.python(
    "for tier, depth in zip(project['WP1.1'], ['n.d.', 'n.d.', 98]): tier.meta.update({'depth': depth, 'yield (%)': 10})"
  );
  const view = new Comparison(await lab.show('WP1.1'));
  await view.cell('WP1.1c', 'depth').waitFor();
  await lab.settled();
  await lab.page.route(
    '**/tierlab/api/tiers/set*',
    route => route.fetch().then(() => route.abort()),
    { times: 1 }
  );
  await view.cell('WP1.1a', 'depth').click();
  await lab.page.keyboard.type('410\n');
  await expect(view.editor).toHaveCount(0);
  expect(project.meta('WP1.1a').depth).toBe(410);
  await view.grid.press('ControlOrMeta+z');
  await expect(view.cell('WP1.1a', 'depth')).toHaveText('n.d.');

  const page = await lab.show('WP1.1b');
  await expect(page.getByLabel('depth', { exact: true })).toHaveValue('n.d.');
  await lab.settled();
  for (const [key, text] of [
    ['depth', '2,5'],
    ['yield (%)', '46%']
  ]) {
    await page.getByLabel(key, { exact: true }).fill(text);
    await lab.page.keyboard.press('Enter');
  }
  await expect.poll(() => project.meta('WP1.1b')).toMatchObject({ depth: 2.5, 'yield (%)': 46 });
});
