import {
  eventually,
  expect,
  find,
  screen,
  test,
  TestLab,
  textOf,
  texts,
  waitFor
} from '../../__tests__/harness';

const TIER = 'WP1.1a';
const rowOf = (key: string) => `.tl-Field[data-field=${JSON.stringify(key)}]`;
const input = (key: string) => find<HTMLInputElement>(`${rowOf(key)} :is(input, select, textarea)`);
const stored = (lab: TestLab, key: string) => eventually(() => lab.project.text(TIER, key));

async function enter(lab: TestLab, key: string, text: string): Promise<void> {
  await lab.fill(input(key), text);
  await lab.user.keyboard('{Enter}');
}

async function startField(lab: TestLab, holder: string, key: string, value: string): Promise<void> {
  await lab.user.click(await find(`${holder} .tl-AddField button`));
  await lab.user.keyboard(`${key}{Tab}${value}`);
}

test.for([
  ['3.07', '3.07'],
  ['2.0', '2.0'],
  ['-1e-9', '-1e-9'],
  ['2,5', '2.5']
])('%s stays as it is typed, and is stored as %s', async ([typed, text], { lab }) => {
  await lab.show(TIER);
  const purity = await input('purity');
  await lab.user.click(purity);
  for (const [index, character] of [...typed].entries()) {
    await lab.user.keyboard(character);
    expect(purity).toHaveValue(typed.slice(0, index + 1));
  }
  await lab.user.keyboard('{Enter}');
  await stored(lab, 'purity').toBe(text);
});

test('a number that can be read in two ways is asked about; an emptied one is removed', async ({
  lab
}) => {
  await lab.show(TIER);
  await enter(lab, 'purity', '1,234');
  await lab.press('1234');
  await stored(lab, 'purity').toBe('1234');
  await find(`${rowOf('purity')} [data-status=saved]`);
  await lab.user.clear(await input('purity'));
  await lab.user.keyboard('{Enter}');
  await stored(lab, 'purity').toBeNull();
});

test('a list grows and shrinks by its items', async ({ lab }) => {
  await lab.show(TIER);
  const items = () => document.querySelectorAll(`${rowOf('dopants')} input`);
  for (const [index, dopant] of ['Al', 'Ga'].entries()) {
    await lab.press('Add an item to dopants');
    await waitFor(() => expect(items()[index]).toHaveFocus());
    await lab.user.keyboard(`${dopant}{Enter}`);
    await find(`${rowOf('dopants')} [data-status=saved]`);
    await stored(lab, 'dopants').toContain(`"${dopant}"]`);
  }
  await lab.press('Remove item 1');
  await stored(lab, 'dopants').toBe('["Ga"]');
});

test('a field is added only with a name and a value', async ({ lab }) => {
  await lab.show(TIER);
  await lab.press('Add field');
  await lab.user.keyboard('vial{Enter}');
  await eventually(() => textOf('.tl-AddField')).toContain('a name and a value');
  expect(lab.project.text(TIER, 'vial')).toBeNull();
  await lab.user.keyboard('{Tab}007{Enter}');
  await stored(lab, 'vial').toBe('"007"');
});

test('what was typed outlasts a server that is out of reach', async ({ lab }) => {
  await lab.show(TIER);
  const oven = await input('oven');
  lab.server.isReachable = false;
  await enter(lab, 'oven', 'UPPER');
  await eventually(() => textOf(`${rowOf('oven')} [role=alert]`)).toContain('cannot be reached');
  expect(oven).toHaveValue('UPPER');
  lab.server.isReachable = true;
  await lab.press('Retry');
  await stored(lab, 'oven').toBe('"UPPER"');
});

test('edits that waited are sent by themselves, but not over a change or half typed', async ({
  lab
}) => {
  await lab.show(TIER);
  await input('oven');
  lab.server.isReachable = false;
  for (const [key, text] of [
    ['coats', '8'],
    ['oven', 'UPPER'],
    ['temperature', '222']
  ]) {
    await enter(lab, key, text);
    await eventually(() => textOf(`${rowOf(key)} [role=alert]`)).toContain('when it is back');
  }
  const coats = lab.project.text(TIER, 'coats');
  await lab.fill(input('coats'), '9');
  lab.project.set(TIER, { temperature: 150 });
  lab.server.isReachable = true;
  await stored(lab, 'oven').toBe('"UPPER"');
  await eventually(() => texts('.tl-Conflict dd')).toEqual(['150', '222']);
  await eventually(() => texts(`${rowOf('oven')} [role=alert]`)).toEqual([]);
  expect(lab.project.text(TIER, 'coats')).toBe(coats);
});

test.for([
  ['Use mine', 222],
  ['Keep theirs', 150]
] as const)('two people edit one field: %s', async ([choice, kept], { lab }) => {
  await lab.show(TIER);
  await lab.fill(input('temperature'), '222');
  lab.project.set(TIER, { temperature: 150, coats: 7 });
  await lab.sync();
  await waitFor(async () => expect(await input('coats')).toHaveValue('7'));
  expect(await input('temperature')).toHaveValue('222');
  await lab.user.keyboard('{Enter}');
  await eventually(() => texts('.tl-Conflict dd')).toEqual(['150', '222']);
  await lab.press(choice);
  await eventually(() => texts('.tl-Conflict')).toEqual([]);
  await stored(lab, 'temperature').toBe(String(kept));
  expect(await input('temperature')).toHaveValue(String(kept));
  expect(lab.project.value(TIER, 'coats')).toBe(7);
});

test('Escape leaves the description and keeps its text', async ({ lab }) => {
  await lab.show(TIER);
  await lab.user.click(await screen.findByText('Fired cool'));
  await lab.user.keyboard(', twice{Escape}');
  await stored(lab, 'description').toBe('"Fired cool, twice"');
});

test('a new field is saved when its page goes, or the user is told why not', async ({ lab }) => {
  await lab.show(TIER);
  await startField(lab, '#tierlab-page', 'thickness', '420');
  await lab.show('WP1.1b');
  await stored(lab, 'thickness').toBe('420');
  await startField(lab, '#tierlab-page', 'Temperature', '5');
  await lab.show('WP1.1');
  await eventually(() => lab.notifications).toEqual([
    'Temperature = 5 was not added. There is a field "temperature" already.'
  ]);
});
