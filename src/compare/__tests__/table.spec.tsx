import {
  eventually,
  expect,
  find,
  screen,
  test,
  TestLab,
  texts,
  waitFor
} from '../../__tests__/harness';

const cell = (name: string, key: string) => find(`[data-tier="${name}"] > [data-field="${key}"]`);
const names = () => texts('[role=rowheader]');
const editors = () => texts('.tl-CellEditor');
const heading = (label: string) =>
  find(`[role=columnheader][aria-label="${label}"] .tl-Grid-title`);
const stored = ({ project }: TestLab, key: string) =>
  ['a', 'b', 'c'].map(id => project.value(`WP1.1${id}`, key));

async function showTable(lab: TestLab): Promise<void> {
  await lab.show('WP1.1');
  await cell('WP1.1c', 'temperature');
}

/** Type a value into each row in turn, from the top. */
async function typeDown(lab: TestLab, key: string, typed: string[]): Promise<void> {
  await lab.user.click(await cell('WP1.1a', key));
  for (const text of typed) {
    await lab.user.keyboard(`${text}{Enter}`);
    await eventually(editors).toEqual([]);
  }
}

test('typing down a sorted column fills each row once', async ({ lab }) => {
  await showTable(lab);
  await lab.user.click(await heading('temperature (°C)'));
  await find('[role=grid][aria-busy=false] [aria-label="temperature (°C)"][aria-sort]');
  await typeDown(lab, 'temperature', ['400', '390', '380']);
  expect(stored(lab, 'temperature')).toEqual([400, 390, 380]);
  await typeDown(lab, 'dopants', ['Mg', 'Zn']);
  expect(stored(lab, 'dopants')).toEqual([['Mg'], ['Zn'], ['Al']]);
  await eventually(() => texts('[role=gridcell][data-field=dopants]')).toEqual(['Mg', 'Zn', 'Al']);
  expect(names()).toEqual(['WP1.1a', 'WP1.1b', 'WP1.1c']);
  await lab.user.click(screen.getByLabelText('Filter'));
  await eventually(names).toEqual(['WP1.1c', 'WP1.1b', 'WP1.1a']);
});

test('typing down a filtered column fills each row once', async ({ lab }) => {
  lab.project.set('WP1.1d', { sealed: true });
  lab.queries['not has:sealed'] = name => lab.project.value(name, 'sealed') === undefined;
  await showTable(lab);
  await lab.fill(screen.getByLabelText('Filter'), 'not has:sealed');
  await eventually(names).toEqual(['WP1.1a', 'WP1.1b', 'WP1.1c']);
  await typeDown(lab, 'sealed', ['true', 'false', 'true']);
  expect(stored(lab, 'sealed')).toEqual([true, false, true]);
  expect(names()).toHaveLength(3);
  await lab.user.click(screen.getByLabelText('Filter'));
  await eventually(names).toEqual([]);
});

test('a value that is not allowed stays in its editor until Escape', async ({ lab }) => {
  await showTable(lab);
  await lab.user.click(await cell('WP1.1a', 'temperature'));
  await lab.user.keyboard('110{Enter}210{Enter}900{Enter}');
  await eventually(() => texts('.tl-CellEditor [role=alert]')).toEqual(['It must be at most 400.']);
  await lab.user.keyboard('{Escape}');
  await eventually(editors).toEqual([]);
  expect(stored(lab, 'temperature')).toEqual([110, 210, 350]);
});

test("somebody else's change to a cell is asked about, and Undo brings it back", async ({
  lab
}) => {
  await showTable(lab);
  await typeDown(lab, 'temperature', ['110', '210']);
  await lab.user.keyboard('360');
  lab.project.set('WP1.1c', { temperature: 355 });
  await lab.user.keyboard('{Enter}');
  await eventually(() => texts('.tl-CellEditor dd')).toEqual(['355', '360']);
  await lab.press('Use mine');
  await eventually(editors).toEqual([]);
  expect(screen.getByRole('grid')).toHaveFocus();
  expect(stored(lab, 'temperature')).toEqual([110, 210, 360]);
  await lab.user.keyboard('{Control>}zz{/Control}');
  await eventually(() => stored(lab, 'temperature')).toEqual([110, 200, 355]);
});

test('Tab saves and goes right, and Delete clears', async ({ lab }) => {
  await showTable(lab);
  await lab.user.click(await cell('WP1.1c', 'temperature'));
  await lab.user.keyboard('{ArrowRight}3{Tab}0.9{Enter}');
  await eventually(editors).toEqual([]);
  expect([stored(lab, 'coats')[2], stored(lab, 'purity')[2]]).toEqual([3, 0.9]);
  await eventually(() => texts('[role=gridcell][data-field=purity]')).toEqual(['', '0.97', '0.9']);
  await lab.user.keyboard('{Delete}');
  await eventually(() => texts('[role=gridcell][data-field=purity]')).toEqual(['', '0.97', '']);
});

test('a field is set on many rows, and undone after a look elsewhere', async ({ lab }) => {
  await showTable(lab);
  await lab.user.click(await cell('WP1.1c', 'purity'));
  await lab.user.keyboard(' {Control>}{ArrowUp}{/Control}{Shift>} {/Shift}');
  await lab.press('Set a field on 3 rows…');
  await lab.user.selectOptions(await screen.findByLabelText('Field'), 'purity');
  await lab.user.type(await screen.findByLabelText('Value'), '0.5{Enter}');
  await eventually(() => texts('[role=gridcell][data-field=purity]')).toEqual([
    '0.5',
    '0.5',
    '0.5'
  ]);
  await eventually(() => texts('.jp-Dialog')).toEqual([]);

  await lab.show('WP1');
  await showTable(lab);
  await lab.press('Undo purity in 3 rows');
  await eventually(() => stored(lab, 'purity')).toEqual([undefined, 0.97, undefined]);
  await waitFor(() => expect(screen.getByRole('button', { name: /^Redo/ })).toBeEnabled());
  await lab.press('Redo purity in 3 rows');
  await waitFor(() => expect(screen.getByRole('button', { name: 'Redo' })).toBeDisabled());
  expect(stored(lab, 'purity')).toEqual([0.5, 0.5, 0.5]);

  lab.project.set('WP1.1b', { purity: 0.6 });
  await lab.press('Undo purity in 3 rows');
  expect(await screen.findByRole('alert')).toHaveTextContent('changed purity of WP1.1b');
  expect(stored(lab, 'purity')).toEqual([0.5, 0.6, 0.5]);
});
