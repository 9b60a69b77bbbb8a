import type { Locator, Page } from '@playwright/test';
import fs from 'node:fs';
import path from 'node:path';
import { expect, Lab, ProjectFolder, temporaryFolder, test } from './support';
import { expectAccessible } from './support/audit';

const HEADER = '## Columns = 0 count, 1 count\n';
const DATA = `# Fridge at 15 mK
${HEADER}{}@(0,1) 98 2
Gx:0(Gcnot:1:0)^16@(0,1) 25 75
Gy:0@(0,1) 0 0
Gy:1@(0,1) 10 30 # not a dict
`;
const MODEL = `STATESPACE: Q0(4)
BASIS: pp

PREP: rho0
DensityMx
1 0
0 0

POVM: Mz

EFFECT: up
DensityMx
1 0
0 0

END POVM

GATE: Gx
UnitaryMx
0 1
1 0
`;

const viewerIn = (page: Page) => page.locator('.tl-Gst:visible');
const selectedRow = (viewer: Locator) => viewer.getByRole('row', { selected: true });
const rowOf = (viewer: Locator, name: string | RegExp) => viewer.getByRole('row', { name });
const serverPath = (project: ProjectFolder, name: string) =>
  `${path.basename(project.folder)}/${name}`;

async function open(lab: Lab, project: ProjectFolder, name: string, content: string | Buffer) {
  project.write(name, content);
  await lab.run('tierlab:open-file', { path: serverPath(project, name) });
  return viewerIn(lab.page);
}

async function exported(viewer: Locator, button: string): Promise<string> {
  const download = viewer.page().waitForEvent('download');
  await viewer.getByRole('button', { name: button }).click();
  return fs.readFileSync(await (await download).path(), 'utf8');
}

/** Judged by a phrase from each, as the names of the bundles depend on the build. */
function isLoaded(page: Page): Promise<{ viewer: boolean; parser: boolean }> {
  return page.evaluate(async () => {
    const urls = performance.getEntriesByType('resource').map(({ name }) => name);
    const ours = urls.filter(url => url.includes('/extensions/tierlab/'));
    const code = (await Promise.all(ours.map(async url => (await fetch(url)).text()))).join();
    return { viewer: code.includes('Filter circuits'), parser: code.includes('bytes in a line') };
  });
}

test('a data set and a model open from a tier, and are never written to', async ({
  lab,
  project,
  page
}) => {
  expect(await isLoaded(page)).toEqual({ viewer: false, parser: false });
  const writes: string[] = [];
  page.on('request', request => {
    if (request.method() !== 'GET' && request.url().includes('/api/contents')) {
      writes.push(request.url());
    }
  });

  const folder = 'WorkPackages/WP1';
  project.write(`${folder}/run #1 é.txt`, DATA);
  project.write(`${folder}/model.txt`, MODEL);
  const openFromTier = async (name: string) =>
    (await lab.show('WP1')).getByRole('button', { name, exact: true }).click();

  await openFromTier('run #1 é.txt');
  const viewer = viewerIn(page);
  await expect(rowOf(viewer, 'All circuits')).toHaveText(/240 133 55.4%107 44.6%/);
  await expect(viewer).toContainText('Fridge at 15 mK');
  await viewer.getByRole('grid').press('ArrowDown');
  await expect(selectedRow(viewer)).toHaveAccessibleName(
    '4 Gx:0(Gcnot:1:0)^16@(0,1) 17 100 25 25.0% 75 75.0%'
  );
  const diagram = viewer.getByRole('img', { name: 'Circuit diagram' });
  await expect(diagram.locator('.tl-GstDiagram-wire')).toHaveText(['0', '1']);
  await expect(diagram).toContainText('×16');

  await viewer.getByRole('searchbox').fill('Gcnot');
  await expect(viewer.getByRole('status')).toHaveText('1 of 3 circuits');
  await expect(rowOf(viewer, 'All that match')).toHaveText(/100 25 25.0%75 75.0%/);
  expect(await exported(viewer, 'Export CSV')).toMatch(
    /^circuit,0 count,1 count.*\r\n"Gx:0\(Gcnot:1:0\)\^16@\(0,1\)",25,75,?\r\n$/
  );

  await viewer.getByRole('button', { name: 'Line 5' }).click();
  await expect(viewer.locator('[aria-current]')).toContainText('Gy:0@(0,1) 0 0');
  await viewer.getByRole('button', { name: 'Line 6' }).click();
  await expect(selectedRow(viewer)).toContainText('Gy:1');
  await expectAccessible(page, '.tl-Gst');

  await page.keyboard.press('ControlOrMeta+s');
  for (const command of ['save-all', 'save-as']) {
    await lab.run(`docmanager:${command}`);
  }
  await expect(page.getByText('This viewer never writes.')).toBeVisible();

  await openFromTier('model.txt');
  const cells = (table: string, row: string) =>
    rowOf(viewer.getByRole('table', { name: table }), new RegExp(`^${row} [\\d−]`)).getByRole(
      'cell'
    );
  await expect(cells('Gx', 'Y')).toHaveText(['0', '0', '−1', '0']);
  await expect(cells('rho0', 'rho0')).toHaveText(['0.707', '0', '0', '0.707']);
  await expect(cells('Mz', 'up')).toHaveText(['0.707', '0', '0', '0.707']);
  await expectAccessible(page, '.tl-Gst');

  expect(writes).toEqual([]);
  expect(project.read(`${folder}/run #1 é.txt`)).toBe(DATA);
  expect(await isLoaded(page)).toEqual({ viewer: true, parser: true });
});

test('the viewer follows its file, and comes back after a reload', async ({
  lab,
  project,
  page
}) => {
  const lookup = `## Lookup = ..\\${serverPath(project, 'names.txt')}\n`;
  const viewer = await open(lab, project, 'lost.txt', `${lookup}${HEADER}S<F> 1 2\n`);
  await expect(viewer.getByRole('alert')).toContainText(/Line 1, .*Lookup.*no such file/);
  project.write('names.txt', 'F GxGy\n');
  await open(lab, project, 'found.txt', `${lookup}${HEADER}S<F> 1 2\n`);
  await expect(viewer.getByRole('img')).toHaveText(/GxGy/);

  await open(lab, project, 'live.txt', `${HEADER}Gx 1 2\nGx(Gy 1 2\n`);
  await viewer.getByRole('button', { name: 'Edit Line 3' }).click();
  await expect(page.locator('.jp-FileEditor .cm-content')).toBeFocused();
  await page.keyboard.type(')');
  await lab.run('docmanager:save');
  await lab.run('application:close');
  await expect(rowOf(viewer, 'Gx(Gy)')).toBeVisible();
  await expect(viewer.getByRole('alert')).toHaveCount(0);

  await open(lab, project, 'plain.txt', 'Gate\nGauge\n');
  await expect(page.locator('.jp-FileEditor:visible')).toContainText('Gauge');
  await lab.run('application:close');
  await lab.run('filebrowser:go-to-path', { path: serverPath(project, '') });
  await page.locator('.jp-DirListing-item', { hasText: 'plain.txt' }).click({ button: 'right' });
  await page.getByText('Open With').click();
  await page.getByRole('menuitem', { name: 'pyGSTi Viewer' }).click();
  await expect(viewer).toContainText('choose its kind');
  const saved = page.waitForResponse(
    response =>
      response.url().includes('/workspaces/') &&
      !!response.request().postData()?.includes('"kind":"list"')
  );
  await viewer.getByLabel('Read as').selectOption('Circuit list');
  await saved;
  await page.reload();
  await lab.restored();
  await expect(rowOf(viewer, 'Gauge')).toBeVisible();

  await page.evaluate(
    async ([from, to]) => void (await window.jupyterapp.serviceManager.contents.rename(from, to)),
    ['plain.txt', 'words.txt'].map(name => serverPath(project, name))
  );
  project.write('words.txt', 'Gap\n');
  await expect(rowOf(viewer, 'Gap')).toBeVisible();
});

test('a linked drive, a thousand columns and a million rows can all be reached', async ({
  lab,
  project,
  page
}) => {
  const viewer = viewerIn(page);
  const drive = temporaryFolder();
  fs.symlinkSync(drive, project.path('linked'), 'junction');
  await open(
    lab,
    project,
    'linked/far #1.txt',
    Buffer.from(`\ufeff# 20 µs\n${HEADER}Gfar 1 2\n`, 'utf16le')
  );
  await expect(selectedRow(viewer)).toContainText('Gfar');
  await expect(viewer).toContainText('20 µs');
  await lab.run('application:close');
  fs.rmSync(drive, { recursive: true });

  await open(lab, project, 'wide.txt', '## StdOutcomeQubits = 10\nGx 1111111111:7\n');
  const grid = viewer.getByRole('grid');
  await grid.evaluate(node => node.scrollTo(node.scrollWidth, 0));
  await expect(selectedRow(viewer).getByText('100.0%')).toBeInViewport();
  expect(await viewer.getByRole('columnheader').count()).toBeLessThan(30);

  const lines = Array.from({ length: 1_000_000 }, (_, index) => `Gc${index} 1 2\n`);
  await open(lab, project, 'long.txt', HEADER + lines.join(''));
  await expect(viewer.getByRole('status')).toHaveText('1,000,000 circuits');
  const firstRow = grid.locator('[aria-selected]').first();
  await grid.hover();
  await page.mouse.wheel(0, 260);
  await expect(firstRow).toHaveAccessibleName(/ Gc10 /);
  await grid.evaluate(node => node.scrollTo(0, node.scrollHeight));
  await expect(grid.getByText('Gc999999')).toBeInViewport({ ratio: 0.9 });
  await grid.press('Home');
  await expect(firstRow).toHaveAccessibleName(/ Gc0 /);
  await grid.press('End');
  await expect(selectedRow(viewer)).toHaveAccessibleName(/ Gc999999 /);
  await page.getByRole('tab', { name: 'wide.txt' }).click();
  await page.getByRole('tab', { name: 'long.txt' }).click();
  await expect(selectedRow(viewer)).toBeInViewport();
  expect(await grid.evaluate(node => node.scrollTop / node.scrollHeight)).toBeGreaterThan(0.99);
});
