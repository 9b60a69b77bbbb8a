import { eventually, expect, screen, test, TestLab, texts } from '../../../__tests__/harness';
import type { PastChange } from '../../../data/generated';

const ROWS = '.tl-History > li';

async function showHistory(lab: TestLab, given: Partial<PastChange>[]): Promise<void> {
  const usual = {
    time: '2025-03-01T10:00:00Z',
    user: 'ada',
    key: 'run',
    old: null,
    new: '1',
    isCut: false
  };
  const changes = given.map((one, id): PastChange => ({
    ...usual,
    kind: 'meta',
    id: `${id}`,
    ...one
  }));
  lab.server.answer({
    get: {
      history: ({ offset = 0, limit = 0 }) => ({
        changes: changes.slice(offset, offset + limit),
        hasMore: offset + limit < changes.length
      })
    }
  });
  await lab.show('WP1.1a');
}

test('a changed text shows the words that differ', async ({ lab }) => {
  await showHistory(lab, [{ key: 'description', old: '"Fired cool"', new: '"Fired very cool"' }]);
  await eventually(() => texts(`${ROWS} :is(ins, del)`)).toEqual([' very']);
});

test('a replaced highlight opens to both versions', async ({ lab }) => {
  const version = (text: string) => ({
    title: 'Fit',
    version: text,
    outputs: [{ data: { 'text/plain': text }, metadata: {} }]
  });
  lab.server.answer({
    get: { 'history/highlight': () => ({ old: version('first fit'), new: version('second fit') }) }
  });
  await showHistory(lab, [{ kind: 'highlight', key: 'Fit', old: 'one', new: 'two' }]);
  await lab.user.click(await screen.findByText('Highlight replaced'));
  await eventually(() => texts(`${ROWS} figure`)).toEqual(['Beforefirst fit', 'Aftersecond fit']);
});

test('older changes are a page away, and can be restored', async ({ lab }) => {
  lab.server.answer({ post: { 'history/revert': () => ({}) } });
  await showHistory(lab, [...Array(10).fill({}), { key: 'temperature', old: '100.0', new: '150' }]);
  await eventually(() => texts(ROWS)).toHaveLength(10);
  await lab.press('Older');
  await eventually(() => texts(ROWS)).toEqual([expect.stringContaining('temperature100.0 → 150')]);
  await lab.press('Restore');
  expect(await screen.findByText('temperature is restored.')).toBeInTheDocument();
  expect(lab.server.posted('history/revert')).toEqual([
    { name: lab.project.refOf('WP1.1a'), id: '10' }
  ]);
});
