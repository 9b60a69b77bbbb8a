import { eventually, expect, screen, test, TestLab, textOf } from '../../__tests__/harness';
import type { MendOffer } from '../../data/generated';

const option = (label: string) => ({ label, detail: 'by ada', highlight: null });
const MERGE: MendOffer = {
  id: 'first',
  file: '.smpls/WP1.1a (conflicted copy).json',
  covers: [],
  cause: 'A sync client made this second version.',
  verb: 'Merge',
  steps: ['coats is 3, by bob.'],
  questions: [{ label: 'temperature', options: [option('150.0'), option('175.0')] }]
};

async function offer(lab: TestLab, offers: MendOffer[], to = 'WP1.1a'): Promise<void> {
  const [ref, tier] = [lab.project.refOf('WP1.1a'), { name: to, ref: lab.project.refOf(to) }];
  lab.server.answer({
    get: { mend: ({ name }) => ({ offers: name === ref ? offers : [] }) },
    post: { 'mend/accept': () => (offers.splice(0), { tier }) }
  });
  await lab.show('WP1.1a');
}

test('a merge waits for an answer to each question', async ({ lab }) => {
  await offer(lab, [MERGE]);
  await lab.press('Merge…');
  expect(await screen.findByText('coats is 3, by bob.')).toBeInTheDocument();
  await lab.press('Apply');
  expect(await screen.findByText('Choose an answer for: temperature')).toBeInTheDocument();
  await lab.user.click(screen.getByLabelText(/175/));
  await lab.press('Apply');
  await eventually(() => textOf('.tl-Notice, .tl-Mend')).toBe('');
  expect(lab.server.posted('mend/accept')).toEqual([
    { name: lab.project.refOf('WP1.1a'), id: 'first', answers: [1] }
  ]);
});

test('an answer is dropped when the files change under the dialog', async ({ lab }) => {
  const offers = [MERGE];
  await offer(lab, offers);
  await lab.press('Merge…');
  await lab.user.click(await screen.findByLabelText(/175/));
  const questions = [{ label: 'temperature', options: [option('150.0'), option('999.0')] }];
  offers[0] = { ...MERGE, id: 'second', questions };
  await lab.sync();
  expect(await screen.findByLabelText(/999/)).not.toBeChecked();
  expect(textOf('.tl-Mend')).toContain('The files have changed meanwhile.');
});

test('one notice has both ways, and the page goes to where the work went', async ({ lab }) => {
  const parting = { ...MERGE, id: 'part', cause: 'There are two.', verb: 'Part', questions: [] };
  await offer(lab, [parting, MERGE], 'WP1.1b');
  await eventually(() => textOf('.tl-Notice')).toBe(`There are two. ${MERGE.file}Part…Merge…`);
  await lab.press('Part…');
  await lab.press('Part');
  await lab.pageOf('WP1.1b');
});
