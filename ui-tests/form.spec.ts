import type { Route } from '@playwright/test';
import { expect, test } from './support';

const MORE_FIELDS = `
import enum
from datetime import datetime
from pydantic import BaseModel

class Phase(enum.Enum):
    ANATASE = "anatase"
    RUTILE = "rutile"

class Size(BaseModel):
    width: float
    height: float = 2.0

Batch.phase = MetaAttr(Optional[Phase], Phase)
Batch.size = MetaAttr(Optional[Size], Size)
Batch.spot = MetaAttr(tuple[float, float], tuple)
Batch.fired = MetaAttr(datetime, datetime)
Batch.peaks = MetaAttr(dict[str, float], dict)
Batch.code = MetaAttr(Annotated[str, Field(pattern="^[A-Z]+$")], str)
`;

test('the form stores what was typed, and nothing else', async ({ lab, page, project }) => {
  project.write('cas_project.py', project.read('cas_project.py') + MORE_FIELDS);
  const file = project.metaFile('WP1.1c');
  const awkward = ['a.b', 'mass (mg)', "it's", '__proto__', 'keys', 'model_x'];
  const original = `{"serial": 1741000000123456789, "gain": 1.0, "noise": NaN, "made_on": "2025-03-10", "started": "29/06/2020",
    "fired": "2025-03-04T09:30:00.123+02:00", ${awkward.map(key => `"${key}": "old"`).join(', ')}}`;
  project.write(file, original);
  const form = await lab.show('WP1.1c');
  const row = (key: string) => form.locator(`[data-field=${JSON.stringify(key)}]`);
  const input = (key: string) => row(key).locator('input, select, textarea').first();
  const expectStored = (text: string) => expect.poll(() => project.read(file)).toContain(text);
  const enter = async (key: string, text: string) => {
    await input(key).fill(text);
    await page.keyboard.press('Enter');
  };

  await test.step('looking writes nothing', async () => {
    const shown = {
      serial: '1741000000123456789',
      gain: '1.0',
      noise: 'NaN',
      made_on: '2025-03-10',
      fired: '2025-03-04T02:30',
      phase: '',
      purity: '',
      coats: ''
    };
    for (const [key, value] of Object.entries(shown)) {
      await expect(input(key)).toHaveValue(value);
    }
    await expect(input('coats')).toHaveAttribute('placeholder', '1');
    await expect(row('purity').locator('input, select')).toHaveCount(1);
    for (const field of await form.locator('.tl-Form').locator('input, select, textarea').all()) {
      await field.focus();
    }
    await input('gain').focus();
    await input('gain').hover();
    await page.mouse.wheel(0, -100);
    await expect(input('gain')).toHaveValue('1.0');
    await lab.show('WP1');
    await lab.show('WP1.1c');
    expect(project.read(file)).toBe(original);
  });

  await test.step('numbers', async () => {
    await input('purity').pressSequentially('2,0\n');
    await expectStored('"purity": 2.0\n');
    await expectStored('"serial": 1741000000123456789,\n  "gain": 1.0,\n  "noise": NaN');
    await expectStored('"started": "29/06/2020",\n  "fired": "2025-03-04T09:30:00.123+02:00"');
    await enter('serial', '1741000000123456790');
    await expectStored('"serial": 1741000000123456790');
    await enter('purity', '');
    await expect.poll(() => project.read(file)).not.toContain('purity');
  });

  await test.step('each type has a widget', async () => {
    await enter('fired', '2025-07-01T08:00');
    await expectStored('"fired": "2025-07-01T08:00:00-04:00"');
    await input('made_on').press('Backspace');
    await page.keyboard.press('Enter');
    await expect(row('made_on')).toContainText('not complete');
    await page.keyboard.press('Escape');
    await input('made_on').clear();
    await input('made_on').blur();
    await input('made_on').focus();
    await page.keyboard.type('031225\n');
    await expect(row('made_on').getByRole('alert')).toContainText('four digits');
    await enter('made_on', '2025-01-01');
    await expectStored('"made_on": "2025-01-01"');
    await input('phase').selectOption('rutile');
    await expectStored('"phase": "rutile"');
    await input('sealed').check();
    await expectStored('"sealed": true');
    await enter('size', '3');
    await expectStored('"size": {"width": 3}');
    await form.getByLabel('spot 1').fill('1');
    await form.getByLabel('spot 2').fill('2.5');
    await input('peaks').fill('{"a": 1,}');
    await expectStored('"spot": [1, 2.5]');
    await input('peaks').blur();
    await expect(row('peaks')).toContainText('not JSON');
    await input('peaks').fill('{"a": 1.0}');
    await form.getByRole('button', { name: 'Add an item to dopants' }).click();
    await expect(row('dopants').getByRole('textbox')).toBeFocused();
    await page.keyboard.type('Ga\n');
    await expectStored('"peaks": {"a": 1.0},\n  "dopants": ["Ga"]');
  });

  await test.step('undeclared fields, with any key', async () => {
    for (const key of awkward) {
      await enter(key, 'new');
      await expectStored(`"${key}": "new"`);
    }
    await row('__proto__').getByRole('button', { name: 'Remove' }).click();
    await expect(row('__proto__')).toHaveCount(0);
    await form.getByRole('button', { name: 'Add field' }).click();
    await page.keyboard.type('vial');
    expect(project.read(file)).not.toContain('__proto__');
    await form.getByLabel('Value', { exact: true }).fill('007');
    // On a slow drive, the user is in another field by the time that it is saved.
    const moveOn = async (route: Route) => {
      await form.getByRole('textbox', { name: 'purity' }).focus();
      await route.continue();
    };
    await page.route('**/tier/update*', moveOn, { times: 1 });
    await page.keyboard.press('Enter');
    await expect(form.getByRole('button', { name: 'Add field' })).toBeVisible();
    await lab.settled();
    await expect(form.getByRole('textbox', { name: 'purity' })).toBeFocused();
    await expectStored('"vial": "007"');
  });

  await test.step('the description is Markdown with maths', async () => {
    await form.getByText('Click to say what this is for.').click();
    await page.keyboard.type('**Bold** $x^2$ <img src=x onerror="window.ran=1">');
    await page.keyboard.press('Shift+Enter');
    await expect(row('description').locator('strong')).toHaveText('Bold');
    await expect(row('description').locator('mjx-container')).toBeVisible();
    expect(await page.evaluate(() => 'ran' in window)).toBe(false);
  });

  await test.step('a refusal keeps the text', async () => {
    await enter('code', 'lower');
    await expect(row('code').getByRole('alert')).toContainText('should match pattern');
    await expect(input('code')).toHaveValue('lower');
    await page.route('**/tierlab/api/**', route => route.abort());
    await enter('code', 'UPPER');
    await expect(row('code').getByRole('alert')).toContainText('cannot be reached');
    await expect(input('code')).toHaveValue('UPPER');
    await page.unroute('**/tierlab/api/**');
    await expectStored('"code": "UPPER"');
  });

  await test.step('a change that was made meanwhile is asked about', async () => {
    await input('temperature').fill('222');
    project.write(file, '{"temperature": 150.0, "coats": 7}');
    await expect(input('coats')).toHaveValue('7');
    await page.keyboard.press('Enter');
    await expect(form.locator('.tl-Conflict dd')).toHaveText(['150.0', '222']);
    await form.getByRole('button', { name: 'Use mine' }).click();
    await expect.poll(() => project.meta('WP1.1c')).toEqual({ temperature: 222, coats: 7 });
  });

  await test.step('bad files are flagged and can be mended', async () => {
    await lab.show('WP1.1a');
    const temperature = input('temperature');
    project.write(project.metaFile('WP1.1a'), '{"temperature": "hot", "solvent": "milk"}');
    await expect(lab.row('WP1.1a').locator('[role=img]')).toHaveAccessibleName(
      /temperature: .*WP1\.1a\.json:1/s
    );
    await expect(temperature).toHaveValue('hot');
    await temperature.fill('50');
    await form.getByLabel('solvent').selectOption('water');
    await temperature.blur();
    await expect(lab.row('WP1.1a').locator('[role=img]')).toHaveCount(0);

    project.write(project.metaFile('WP1.1a'), '{\n<<<<<<< HEAD\n');
    await expect(form.getByRole('alert').first()).toContainText(
      /git conflict marks.*WP1\.1a\.json, line 2/
    );
    await expect(temperature).toBeDisabled();
    await expect(lab.row('WP1.1b')).toContainText('Fired warm');
  });
});

test("in a notebook, keys go to the header's controls and not to its cells", async ({
  lab,
  page,
  project
}) => {
  await lab.run('tierlab:open', { name: 'WP1.1a' });
  const header = lab.notebook.locator('.tl-Output');
  const stored = () => project.meta('WP1.1a');
  await header.getByLabel('solvent').focus();
  await page.keyboard.press('ArrowDown');
  await expect.poll(stored).toMatchObject({ solvent: 'ethanol' });
  await page.keyboard.type('dd');
  await header.getByLabel('sealed').focus();
  await page.keyboard.type('amdd');
  await expect(lab.notebook.locator('.jp-Cell')).toHaveClass([/jp-CodeCell/]);

  await header.getByLabel('temperature').fill('123');
  const saved = page.waitForRequest(one => one.method() === 'PUT' && /\.ipynb/.test(one.url()));
  await page.keyboard.press('ControlOrMeta+s');
  await saved;
  await expect.poll(stored).toMatchObject({ temperature: 123 });
});
