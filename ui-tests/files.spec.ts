import type { Locator } from '@playwright/test';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { expect, temporaryFolder, test } from './support';
import { expectAccessible } from './support/audit';

const EXPERIMENT = 'WorkPackages/WP1/WP1.1';
const XRD = `${EXPERIMENT}/XRD/a`;

/** Drag files or folders in from outside the browser. */
async function drop(target: Locator, ...files: string[]): Promise<void> {
  await target.scrollIntoViewIfNeeded();
  const { x, y } = (await target.boundingBox())!;
  const browser = await target.page().context().newCDPSession(target.page());
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await browser.send('Input.dispatchDragEvent', { type, x: x + 4, y: y + 4, data });
  }
}

test('uploads show progress, can be cancelled, and replace nothing unasked', async ({
  lab,
  project
}) => {
  const [large, old] = [randomBytes(5 << 20), project.read(`${XRD}/scan.csv`)];
  project.write('inbox/scan.csv', 'x,y\n1,2\n');
  project.write('inbox/frames/day 1/large.bin', large);
  project.write('inbox/frames/.DS_Store', '');
  const page = await lab.show('WP1.1a');
  const toast = lab.page.locator('.Toastify__toast');
  const file = (name: string) => page.getByRole('button', { name, exact: true });

  await drop(file('scan.csv'), project.path('inbox/scan.csv'), project.path('inbox/frames'));
  await expect(lab.dialog).toContainText('WP1.1a-XRD already has scan.csv');
  await lab.dialog.getByRole('button', { name: 'Keep both' }).click();
  await expect(toast.last()).toContainText('Uploaded 2 files to WP1.1a-XRD');
  await expect(file('scan (2).csv')).toBeVisible();
  expect(project.read(`${XRD}/scan.csv`)).toBe(old);
  expect(fs.readdirSync(project.path(`${XRD}/frames`))).toEqual(['day 1']);
  expect(fs.readFileSync(project.path(`${XRD}/frames/day 1/large.bin`)).equals(large)).toBe(true);

  await page.locator('input[type=file]').setInputFiles(project.path('inbox/scan.csv'));
  await lab.dialog.getByRole('button', { name: 'Upload' }).click();
  await lab.dialog.getByRole('button', { name: 'Replace' }).click();
  await expect.poll(() => project.read(`${XRD}/scan.csv`)).toBe('x,y\n1,2\n');

  // A proxy that takes 3 MB at most, and holds the second piece until the user has cancelled.
  let release: () => void;
  const cancelled = new Promise<void>(resolve => (release = resolve));
  await lab.page.route(/files\/upload\?/, async route => {
    const body = route.request().postData()!;
    await (body.includes('"offset":0') || cancelled);
    await (body.length > 3e6 ? route.fulfill({ status: 413 }) : route.continue());
  });
  await drop(page.getByRole('heading', { level: 2 }), project.path('inbox/frames/day 1/large.bin'));
  await lab.dialog.getByLabel('DataSet').selectOption('New DataSet');
  await lab.dialog.getByLabel('Identifier').fill('SEM');
  await lab.dialog.getByRole('button', { name: 'Upload' }).click();
  await expect(page.getByLabel('Uploading to WP1.1a-SEM: 2.1 MB of 5.2 MB')).toBeInViewport();
  await lab.show('WP2');
  await file('Cancel').click();
  release!();
  await expect(toast.filter({ hasText: 'Uploaded 0 of 1' })).toBeVisible();
  await expect(page.getByRole('progressbar')).toHaveCount(0);
  expect(fs.readdirSync(project.path(`${EXPERIMENT}/SEM/a`))).toEqual([]);
});

test('folders, links, pictures, plots and protocol trees', async ({ lab, project }) => {
  const drive = temporaryFolder();
  fs.writeFileSync(path.join(drive, 'notes.md'), 'On another drive');
  fs.symlinkSync(drive, project.path(`${EXPERIMENT}/linked`), 'junction');
  for (let frame = 1; frame <= 120; frame++) {
    project.write(`${EXPERIMENT}/frames/frame ${frame}.raw`, '');
  }
  project.write(`${EXPERIMENT}/photo.png`, await lab.page.screenshot());
  project.write(`${EXPERIMENT}/iv.txt`, 'Sweep\nbias;current;light\n0,1;2;7\n0,2;3;9\n');
  const meta = JSON.stringify({ type: 'lab.Design', qubits: [0, 1], auxfile_types: {} });
  project.write(`${EXPERIMENT}/gst/edesign/meta.json`, meta);
  project.write(`${EXPERIMENT}/gst/data/meta.json`, meta);
  project.write(`${EXPERIMENT}/gst/data/dataset.txt`, '## Columns = 0 count, 1 count\nGx 40 60\n');

  const files = (await lab.show('WP1.1')).locator('.tl-Files');
  const button = (name: string) => files.getByRole('button', { name, exact: true });
  await expect(files.getByRole('listitem')).toHaveText([
    /^frames/,
    /^gst/,
    /^linked/,
    /^XRD/,
    /^iv/,
    /^photo/
  ]);
  await button('photo.png').scrollIntoViewIfNeeded();
  await expect(button('photo.png').locator('img')).toHaveJSProperty('naturalHeight', 128);

  await button('frames').click();
  await button('Next page').click();
  await expect(files.getByRole('status')).toHaveText('51–100 of 120');
  await expect(button('frame 51.raw')).toBeVisible();
  await files.getByLabel('Filter files by name').fill('e 12');
  await expect(files.getByRole('button', { name: /\.raw$/ })).toHaveText([
    'frame 12.raw',
    'frame 120.raw'
  ]);

  await button('Plot iv.txt').click();
  await files.getByRole('combobox', { name: 'Plot' }).selectOption('light');
  await expect(
    files.getByRole('img', { name: 'light against bias' }).locator('circle')
  ).toHaveCount(2);

  await button('gst').click();
  await button('edesign').click();
  await expect(files.getByRole('row', { name: 'qubits' }).getByRole('cell')).toHaveText([
    'value list',
    '2',
    '[0, 1]'
  ]);
  await expectAccessible(lab.page, '#tierlab-page');
  await button('Open its data set').click();
  await expect(lab.page.locator('.tl-GstGrid-window')).toContainText('Gx');

  await lab.show('WP1.1');
  await button('linked').click();
  await button('notes.md').click();
  await expect(lab.page.locator('.jp-FileEditor')).toContainText('On another drive');
  await lab.page.close(); // Or JupyterLab may be writing a checkpoint there.
  fs.rmSync(drive, { recursive: true, maxRetries: 5 });
});

test('cached results come, go out of date, and are deleted', async ({ lab, project }) => {
  const page = await lab.show('WP1.1a');
  await expect(page.getByRole('button', { name: 'scan.csv', exact: true })).toBeVisible();
  await expect(page).not.toContainText('Cached results');
  project.write(
    'analysis.py',
    `from tierlab.cache import JsonCacher, stage
@stage(outputs=["peak"], cachers=[JsonCacher])
def fit(record):
    return {"lines": len((record.tier["XRD"] / "scan.csv").read_text().split())}`
  );
  await project.python(
    'from analysis import fit; from tierlab.cache import Record; fit(Record(project["WP1.1a"], {"gain": 2}))'
  );
  const row = page.getByRole('row', { name: 'fit gain=2' });
  await expect(row).toContainText('Unchanged');
  await row.getByRole('button', { name: 'fit', exact: true }).click();
  await expect(page.getByRole('group', { name: 'peak' })).toContainText('"lines": 5');
  project.write(`${XRD}/scan.csv`, 'x,y\n1,2\n');
  await expect(row).toContainText(`Out of date: the file ${XRD}/scan.csv changed`);
  await expectAccessible(lab.page, '#tierlab-page');

  const stored = () => fs.readdirSync(project.path('cache')).filter(name => name.startsWith('WP'));
  expect(stored()).toHaveLength(2);
  await row.getByRole('button', { name: 'Delete' }).click();
  await lab.dialog.getByRole('button', { name: 'Delete' }).click();
  await expect(page).not.toContainText('Cached results');
  expect(stored()).toEqual([]);
});
