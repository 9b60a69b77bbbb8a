import type { Locator } from '@playwright/test';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, Lab, test } from './support';
import { expectAccessible } from './support/audit';

async function downloaded(lab: Lab, trigger: Locator): Promise<string> {
  const [download] = await Promise.all([lab.page.waitForEvent('download'), trigger.click()]);
  const file = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(file);
  return file;
}

test('paste 20 rows, mend one, import, undo and export', async ({ lab, project, context }) => {
  const { page, dialog } = lab;
  const button = (name: string) => dialog.getByRole('button', { name, exact: true });
  const rows = [...'abcdefghijklmnopqrst'].map(
    (id, index) => `${id}\t${index === 12 ? 'hot' : 100 + index}\t03/04/2025\t${index},5`
  );
  const count = () => project.python('print(len(list(project["WP1.1"])))');

  await lab.show('WP1.1');
  await lab.tierPage.getByRole('button', { name: 'Import', exact: true }).click();
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.evaluate(
    text => navigator.clipboard.writeText(text),
    ['ID\tTemperature (°C)\tMade on\tmass', ...rows].join('\r\n')
  );
  await expect(dialog.getByLabel('Cells')).toBeFocused();
  await page.keyboard.press('ControlOrMeta+V');

  await expect(dialog.getByLabel('Decimal mark')).toHaveValue(',');
  await button('3 April 2025').click();
  await expect(button('1 to mend')).toBeVisible();
  await button('Import').click();
  await expect(dialog.getByText("'hot' is not a number in °C.")).toBeInViewport();
  await expectAccessible(page, '.tl-Import');
  expect(await count()).toBe('3');

  const cell = dialog.getByLabel('Temperature (°C), row 14');
  await cell.fill('oops');
  await cell.press('Escape');
  await expect(cell).toHaveValue('hot');
  await cell.fill('112');
  await cell.press('Enter');
  await expect(button('17 to create')).toBeVisible();
  await expect(button('3 to change')).toBeVisible();
  await button('Import').click();
  await expect(page.getByText('Imported into WP1.1: 17 created, 3 changed.')).toBeVisible();
  expect(project.meta('WP1.1m')).toMatchObject({
    temperature: 112,
    made_on: '2025-04-03',
    mass: 12.5
  });
  await expect(lab.tierPage.getByText('WP1.1d', { exact: true })).toBeVisible();

  await page.locator('.Toastify').getByRole('button', { name: 'Undo' }).click();
  await expect(page.getByText('17 moved to the trash, 3 changed back.')).toBeVisible();
  expect(await count()).toBe('3');

  await lab.tierPage.getByRole('button', { name: 'Export', exact: true }).click();
  await dialog.getByLabel('CSV').check();
  const lines = fs
    .readFileSync(await downloaded(lab, button('Export')), 'utf8')
    .trim()
    .split('\r\n');
  const column = lines[0].split(',').indexOf('temperature (°C)');
  expect(lines.slice(1).map(line => line.split(',')[column])).toEqual(['100.0', '200.0', '350.0']);
});

test('a workbook comes back unchanged, a long file is paged, and a report works offline', async ({
  lab,
  project,
  context
}) => {
  const { page, dialog } = lab;
  const button = (name: string) => dialog.getByRole('button', { name, exact: true });
  await lab.start('tierlab:export', { name: 'WP1.1' });
  const workbook = await downloaded(lab, button('Export'));
  await lab.row('WP1').click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Import Spreadsheet into WP1…' }).click();
  await dialog.locator('input[type=file]').setInputFiles(workbook);
  await expect(button('3 unchanged')).toBeVisible();

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    const rows = Array.from({ length: 60 }, (_, index) => `${index + 3};${index}`);
    transfer.items.add(new File([['Number;lot', ...rows].join('\n')], 'plan.csv'));
    return transfer;
  });
  await dialog.locator('.tl-Import').dispatchEvent('drop', { dataTransfer });
  await dialog.getByLabel('Read Number as').selectOption('id');
  await dialog.getByLabel('Type of lot').selectOption('text');
  await button('Next rows').click();
  await dialog.getByLabel('Import row 61').uncheck();
  await button('Import').click();
  await expect(page.getByText('59 created, 0 changed.')).toBeVisible();
  expect(project.meta('WP1.61').lot).toBe('58');

  await lab.show('WP1');
  const report = await downloaded(lab, lab.tierPage.getByRole('button', { name: 'Save report' }));
  const reader = await context.newPage();
  const requests: string[] = [];
  reader.on('request', request => requests.push(request.url()));
  await reader.goto(pathToFileURL(report).href);
  await expect(reader.locator('math')).toBeVisible();
  await reader.getByRole('navigation').getByRole('link', { name: 'WP1.1c' }).click();
  await expect(reader.getByRole('heading', { name: 'WP1.1c' })).toBeInViewport();
  expect(requests).toHaveLength(1);
});
