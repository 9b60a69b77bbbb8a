import { eventually, expect, find, screen, test, TestLab, waitFor } from '../../__tests__/harness';

function allowCreating({ server, project }: TestLab): void {
  server.answer({
    get: {
      'child/draft': () => ({
        level: 3,
        nextId: 'd',
        templates: ['Sample.tmplt.ipynb'],
        siblingFields: []
      }),
      'child/check': ({ parent, id }) => ({ name: project.nameOf(parent) + id, objection: null })
    },
    post: {
      'child/create': ({ parent, id }) => {
        project.set(project.nameOf(parent) + id, {});
        return { name: project.nameOf(parent) + id };
      }
    }
  });
}

/** The dialog takes the focus a moment after it shows. */
async function openDialog(
  lab: TestLab,
  command: string,
  args: Record<string, string>
): Promise<void> {
  lab.run(command, args);
  await waitFor(() => expect(screen.getByLabelText('Identifier')).toHaveFocus());
}

async function create(lab: TestLab): Promise<Record<string, string | null>> {
  await lab.press('Create');
  await eventually(() => lab.opened).toEqual(['WP1.1d.ipynb']);
  const [{ fields = [] }] = lab.server.posted('child/create');
  return Object.fromEntries(fields.map(({ key, text }) => [key, text]));
}

test('Escape drops only the field that is being added, and Create takes one that is still open', async ({
  lab
}) => {
  allowCreating(lab);
  await openDialog(lab, 'tierlab:new-child', { parent: 'WP1.1' });
  await lab.press('Add field');
  await lab.user.keyboard('slip{Tab}1{Escape}');
  await lab.press('Add field');
  await lab.user.keyboard('width{Tab}7');
  expect(await create(lab)).toEqual({ width: '7' });
});

test("a duplicate starts with its original's fields, but not its start or conclusion", async ({
  lab
}) => {
  allowCreating(lab);
  lab.project.set('WP1.1b', { conclusion: 'Good', tags: ['best'], source: 'Half of WP1.2' });
  await openDialog(lab, 'tierlab:duplicate', { name: 'WP1.1b' });
  await lab.fill(find('.jp-Dialog [data-field=temperature] input'), '220');
  expect(screen.getByLabelText('Identifier')).toHaveValue('d');
  expect(await create(lab)).toEqual({
    description: '"Fired warm"',
    solvent: '"DMF"',
    temperature: '220',
    purity: '0.97',
    tags: '["best"]',
    source: '"Half of WP1.2"'
  });
});
