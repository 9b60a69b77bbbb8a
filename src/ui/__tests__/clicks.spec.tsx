import { eventually, expect, screen, test, texts } from '../../__tests__/harness';
import { CommandIDs } from '../../tokens';

test("a double click removes one of a list's items", async ({ lab }) => {
  lab.project.set('WP1.1c', { dopants: ['Al', 'Mg', 'Zn'] });
  await lab.show('WP1.1c');
  await lab.user.dblClick(await screen.findByRole('button', { name: 'Remove item 1' }));
  await eventually(() => lab.server.posted('tier/update')).not.toEqual([]);
  await lab.sync();
  expect(lab.project.value('WP1.1c', 'dopants')).toEqual(['Mg', 'Zn']);
});

test('a dialog that is asked for twice comes once', async ({ lab }) => {
  lab.run(CommandIDs.export, { name: 'WP1.1' });
  lab.run(CommandIDs.export, { name: 'WP1.1' });
  await lab.press('Cancel');
  lab.run(CommandIDs.export, { name: 'WP1.2' });
  await eventually(() => texts('.jp-Dialog-header')).toEqual(['Export from WP1.2']);
});

test('a command that is given no tier takes the current one', async ({ lab }) => {
  await lab.show('WP1.2');
  lab.run(CommandIDs.export);
  await eventually(() => texts('.jp-Dialog-header')).toEqual(['Export from WP1.2']);
});
