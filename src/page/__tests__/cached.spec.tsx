import {
  eventually,
  expect,
  refusal,
  screen,
  test,
  TestLab,
  textOf,
  texts
} from '../../__tests__/harness';
import type { ResultRow } from '../../data/generated';

const FIT: ResultRow = {
  id: 'one',
  stage: 'fit',
  params: { gain: '2' },
  created: '2025-03-01T10:00:00Z',
  size: 12,
  seconds: 3,
  finished: true,
  changes: []
};

async function askToDelete(lab: TestLab, rows: ResultRow[]): Promise<void> {
  lab.server.answer({ get: { cached: () => ({ total: rows.length, rows }) } });
  await lab.show('WP1.1a');
  await lab.press('Delete the result of fit');
  await screen.findByText('fit(gain=2)');
}

test('Cancel deletes no cached result', async ({ lab }) => {
  await askToDelete(lab, [FIT]);
  await lab.press('Cancel');
  await eventually(() => texts('.jp-Dialog')).toEqual([]);
  expect(lab.server.posted('cached/delete')).toEqual([]);
});

test('a refusal stays in the dialog; with the last result the section goes', async ({ lab }) => {
  const rows = [FIT];
  await askToDelete(lab, rows);
  lab.server.answer({
    post: { 'cached/delete': () => Promise.reject(refusal(423, 'It is in use.')) }
  });
  await lab.press('Delete');
  await eventually(() => textOf('.jp-Dialog [role=alert]')).toBe('It is in use.');
  lab.server.answer({ post: { 'cached/delete': () => rows.pop()! } });
  await lab.press('Delete');
  await eventually(() => textOf('body')).not.toContain('Cached results');
  expect(lab.server.posted('cached/delete').at(-1)).toEqual({
    name: lab.project.refOf('WP1.1a'),
    id: 'one'
  });
});
