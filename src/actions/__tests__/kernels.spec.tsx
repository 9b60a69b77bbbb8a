import {
  eventually,
  expect,
  INDEXED,
  refusal,
  screen,
  test,
  TestLab
} from '../../__tests__/harness';

const FOLDER = 'WorkPackages/WP1/WP1.1';
const SAID = 'Another program runs in WP1.1.';
const NAMED = /The kernel of WP1.1a.ipynb runs in WP1.1,/;

/** As Windows does, it refuses for as long as the sample's kernel runs. Gives the notebooks that are not in the way. */
function startKernels({ server, project, running }: TestLab): string[] {
  const [inside, ...others] = ['/WP1.1a.ipynb', '.ipynb', '0/WP1.10a.ipynb'].map(
    end => `${project.path}/${FOLDER}${end}`
  );
  [inside, ...others].forEach(path => running.add(path));
  const unlessHeld = <T,>(answer: T) => {
    if (running.has(inside)) {
      throw refusal(403, SAID, { inUse: FOLDER });
    }
    return answer;
  };
  server.answer({
    get: {
      'move/links': () => ({ links: [], refs: [], progress: INDEXED }),
      'move/mentions': () => ({ tiers: 4, notebooks: [], cursor: null }),
      'move/preview': ({ id }) => ({ id: id!, objection: null, wasUsed: false, renamings: [] })
    },
    post: {
      'trash/put': () => unlessHeld({ entry: '1-0', descendants: 0 }),
      move: () => unlessHeld({ name: 'WP1.2' })
    }
  });
  return others;
}

test('the trash offers to shut down the kernels in the way, and only those', async ({ lab }) => {
  const others = startKernels(lab);
  lab.run('tierlab:trash', { name: 'WP1.1' });
  await screen.findByText(NAMED);
  await lab.press('Cancel');
  expect(lab.running.size).toBe(3);

  lab.run('tierlab:trash', { name: 'WP1.1' });
  await lab.press('Shut Down and Move to Trash');
  await eventually(() => lab.notifications).toEqual(['WP1.1 is in the trash.']);
  expect([...lab.running]).toEqual(others);
});

test('a move offers that too, and keeps what was typed', async ({ lab }) => {
  const others = startKernels(lab);
  lab.run('tierlab:rename', { name: 'WP1.1' });
  await lab.fill(screen.findByLabelText('Identifier'), '7');
  await lab.press('Rename');
  await screen.findByText(NAMED);
  await lab.press('Shut Down');
  await lab.user.keyboard('{Enter}');
  await eventually(() => screen.queryByLabelText('Identifier')).toBeNull();
  expect(lab.server.posted('move').map(({ id }) => id)).toEqual(['7', '7']);
  expect([...lab.running]).toEqual(others);
});

test("with no kernel in the way, the server's reason is shown", async ({ lab }) => {
  const fail = () => Promise.reject(refusal(403, SAID, { inUse: FOLDER }));
  lab.server.answer({ post: { 'trash/put': fail } });
  lab.run('tierlab:trash', { name: 'WP1.1' });
  expect(await screen.findByText(SAID)).toBeVisible();
});
