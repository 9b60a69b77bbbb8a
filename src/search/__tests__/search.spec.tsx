import {
  eventually,
  expect,
  find,
  INDEXED,
  screen,
  test,
  TestLab,
  textOf,
  texts,
  waitFor
} from '../../__tests__/harness';
import type { Completions, QueryFault, SearchHit } from '../../data/generated';

const hits = () => texts('.tl-Hits [role=option]');
const offers = () => texts('.tl-Query-list [role=option]');
const box = () => screen.findByLabelText('Search tiers');

function hit(name: string, more: Partial<SearchHit> = {}): SearchHit {
  return { name, ref: name, level: 3, namePieces: [name], infoPieces: [], reasons: [], ...more };
}

function finds(lab: TestLab, all: SearchHit[], fault: QueryFault | null = null): void {
  lab.server.answer({
    get: {
      search: ({ offset = 0, limit = 0 }) => ({
        total: all.length,
        hits: all.slice(offset, offset + limit),
        unknownFields: [],
        fault,
        progress: INDEXED
      })
    }
  });
}

function completes(lab: TestLab, known: Record<string, Partial<Completions>>): void {
  const none = { start: 0, end: 0, completions: [], fault: null };
  lab.server.answer({ get: { 'search/complete': ({ text }) => ({ ...none, ...known[text] }) } });
}

async function search(lab: TestLab, query: string): Promise<void> {
  lab.run('tierlab:search', { query });
  await waitFor(async () => expect(await box()).toHaveFocus());
}

test('Tab takes the first completion, and Enter the chosen one', async ({ lab }) => {
  finds(lab, []);
  completes(lab, {
    solv: { end: 4, completions: [{ label: 'solvent', text: 'solvent ', kind: 'field' }] },
    'solvent = d': {
      start: 10,
      end: 11,
      completions: [{ label: 'DMF', text: 'DMF ', kind: 'value' }]
    }
  });
  await search(lab, '');
  await lab.user.keyboard('solv');
  await eventually(offers).toEqual(['solvent field']);
  await lab.user.keyboard('{Tab}= d');
  await eventually(offers).toEqual(['DMF ']);
  await lab.user.keyboard('{ArrowDown}{Enter}FIR');
  expect(await box()).toHaveValue('solvent = DMF FIR');
});

test('the keys go through the results, and Escape back to the box', async ({ lab }) => {
  finds(lab, [hit('WP1.1a'), hit('WP1.1b'), hit('WP1.1c')]);
  await search(lab, 'fired');
  await eventually(() => texts('.tl-Hit-name')).toEqual(['WP1.1a', 'WP1.1b', 'WP1.1c']);
  await lab.user.keyboard('{ArrowDown}{ArrowDown}');
  expect(await find('.tl-Hit[aria-selected=true]')).toHaveTextContent('WP1.1b');
  await lab.user.keyboard(' ');
  await lab.pageOf('WP1.1b');
  await lab.user.keyboard('{Escape}');
  expect(await box()).toHaveFocus();
});

test('a wrong query is pointed at, and has no results', async ({ lab }) => {
  const fault = { message: 'Did you mean temperature?', start: 4, end: 14 };
  finds(lab, [hit('WP1.1c')]);
  await search(lab, 'hot');
  await eventually(hits).toHaveLength(1);
  finds(lab, [], fault);
  completes(lab, { 'hot temprature > 300': { fault } });
  await lab.fill(box(), 'hot temprature > 300');
  expect(await screen.findByRole('alert')).toHaveTextContent('Did you mean temperature?');
  expect(texts('[role=alert] mark')).toEqual(['temprature']);
  await eventually(hits).toEqual([]);
});

test('an old name says so, and Enter shows its tier', async ({ lab }) => {
  lab.project.set('WP1.2a', {});
  finds(lab, [
    hit('WP1.2a', { reasons: [{ kind: 'former-name', key: '', pieces: ['', 'WP1.1c'] }] })
  ]);
  await search(lab, 'WP1.1c');
  await eventually(hits).toEqual([expect.stringMatching(/^WP1.2a.*was WP1.1c/)]);
  await lab.user.keyboard('{Enter}');
  expect(await lab.pageOf('WP1.2a')).toBeInTheDocument();
});

test('far results load as they are reached, and revealing a tier ends the search', async ({
  lab
}) => {
  finds(
    lab,
    Array.from({ length: 130 }, (_, index) => hit(`WP2.${index + 1}`))
  );
  await search(lab, 'permeance');
  await eventually(() => textOf('.tl-Search [role=status]')).toBe('130 tiers');
  expect(lab.server.asked('search').filter(({ offset }) => offset)).toEqual([]);
  await lab.user.keyboard('{ArrowDown}{End}');
  await eventually(() => texts('.tl-Hit-name').slice(-2)).toEqual(['WP2.129', 'WP2.130']);
  expect(hits().length).toBeLessThan(50);

  lab.run('tierlab:reveal', { name: 'WP1.1a' });
  expect(await find('[role=treeitem][aria-selected=true]')).toHaveTextContent('WP1.1a');
});
