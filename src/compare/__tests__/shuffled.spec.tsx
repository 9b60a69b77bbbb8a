/** Rows come, go and are sorted under the cursor and the ticks. */
import fc from 'fast-check';
import { eventually, expect, find, screen, test, TestLab, texts } from '../../__tests__/harness';

const cell = (name: string, key: string) => find(`[data-tier="${name}"] > [data-field="${key}"]`);
const names = () => texts('[role=rowheader]');
const withPurity = ({ project }: TestLab, purity: number) =>
  project.under('WP1.1').filter(name => project.value(name, 'purity') === purity);

async function showSorted(lab: TestLab, ids: readonly string[]): Promise<void> {
  ids.forEach((id, index) => lab.project.set(`WP1.1${id}`, { temperature: 20 + index }));
  await lab.show('WP1.1');
  await lab.user.click(await find('[aria-label="temperature (°C)"] .tl-Grid-title'));
  await find('[role=grid][aria-busy=false] [aria-label="temperature (°C)"][aria-sort]');
}

test.for([1, 2])(
  'what is typed reaches the chosen sample or none, with seed %i',
  async (seed, { lab }) => {
    const { project } = lab;
    await showSorted(lab, [...'abcdef']);
    const dice = fc.sample(fc.nat(), { seed, numRuns: 1000 });
    const pick = <T,>(items: readonly T[]) => items[dice.pop()! % items.length];
    const outcomes = new Set<number>();

    for (let round = 1; round <= 12; round++) {
      const name = pick(names());
      const chosen = project.tiers.get(name);
      await lab.user.click(await cell(name, 'purity'));
      for (let step = 0; step < 3; step++) {
        const all = project.under('WP1.1');
        const one = pick([...all, ...all.filter(other => project.tiers.get(other) === chosen)]);
        const free = [...'abcdefghij'].map(id => `WP1.1${id}`).filter(id => !all.includes(id));
        pick([
          () => project.set(one, { temperature: 20 + (dice.pop()! % 300) }),
          () => free.length && project.move(one, pick(free)),
          () => {
            const other = pick(all.filter(id => id !== one));
            project.move(one, 'aside');
            project.move(other, one);
            project.move('aside', other);
          },
          () => {
            project.tiers.delete(one);
            project.set(one, { temperature: 20 + (dice.pop()! % 300) });
          }
        ])();
      }
      if (pick([true, true, false])) {
        await lab.sync();
      }
      await lab.user.keyboard(`${round}{Enter}`);
      const expected = project.under('WP1.1').filter(one => project.tiers.get(one) === chosen);
      if (!expected.length) {
        await screen.findByRole('alert');
        document.querySelector<HTMLElement>('.tl-CellEditor input')?.focus();
        await lab.user.keyboard('{Escape}');
        screen.queryByRole('button', { name: 'Dismiss' })?.click();
      }
      await eventually(() => texts('.tl-CellEditor')).toEqual([]);
      expect(withPurity(lab, round)).toEqual(expected);
      outcomes.add(expected.length);
      await lab.user.click(screen.getByLabelText('Filter'));
      await lab.sync();
      await eventually(() => names().sort()).toEqual(project.under('WP1.1'));
      await find('[role=grid][aria-busy=false]');
    }
    expect([...outcomes].sort()).toEqual([0, 1]);
  }
);

test('a range starts at the row that was ticked, wherever that has gone', async ({ lab }) => {
  await showSorted(lab, [...'abcdefg']);
  await lab.user.click(screen.getByLabelText('Select WP1.1b'));
  lab.project.set('WP1.1g', { temperature: 0 });
  await lab.sync();
  await eventually(() => names()[0]).toBe('WP1.1g');
  await lab.user.keyboard('{Shift>}');
  await lab.user.click(screen.getByLabelText('Select WP1.1e'));
  await lab.user.keyboard('{/Shift}');
  expect(texts('[aria-selected=true] > [role=rowheader]')).toEqual(
    [...'bcde'].map(id => `WP1.1${id}`)
  );
});

test('the cursor finds its tier on another page of a long table', async ({ lab }) => {
  await showSorted(
    lab,
    Array.from({ length: 300 }, (_, index) => `s${index}`)
  );
  await lab.user.click(await cell('WP1.1s1', 'purity'));
  lab.project.set('WP1.1s1', { temperature: 399 });
  await lab.sync();
  await find('[data-tier="WP1.1s1"][aria-rowindex="304"] > .jp-mod-active');
  await lab.user.keyboard('7{Enter}');
  await eventually(() => withPurity(lab, 7)).toEqual(['WP1.1s1']);
});
