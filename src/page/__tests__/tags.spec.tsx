import { eventually, expect, find, screen, test, texts } from '../../__tests__/harness';

test("the project's tags are offered", async ({ lab }) => {
  const offer = { label: 'to repeat', text: '"to repeat" ', kind: 'value' } as const;
  lab.server.answer({
    get: {
      'search/complete': ({ text }) => ({
        start: 4,
        end: 6,
        completions: text === 'tag:to' ? [offer] : [],
        fault: null
      })
    }
  });
  await lab.show('WP1.1b');
  await lab.user.type(await screen.findByLabelText('Add a tag'), 'to');
  expect(await find('.tl-Tags option')).toHaveValue('to repeat');
});

test('tags that are typed quickly are all kept, and are not also a field', async ({ lab }) => {
  await lab.show('WP1.1b');
  await lab.user.type(
    await screen.findByLabelText('Add a tag'),
    'to repeat{Enter}spare{Enter}best{Enter}'
  );
  await eventually(() => texts('.tl-Chip')).toEqual(['to repeat', 'spare', 'best']);
  await lab.press('Remove the tag spare');
  await eventually(() => texts('.tl-Chip')).toEqual(['to repeat', 'best']);
  expect(lab.project.value('WP1.1b', 'tags')).toEqual(['to repeat', 'best']);
  expect(texts('.tl-Field[data-field=tags]')).toEqual([]);
});

test('a tag leads to a table of all that have it', async ({ lab }) => {
  lab.project.set('WP1.1a', { tags: ['to repeat'] });
  lab.project.set('WP1.1b', { tags: ['to repeat'] });
  lab.queries['tag:"to repeat"'] = name => !!lab.project.value(name, 'tags');
  await lab.show('WP1.1b');
  await lab.press('to repeat');
  await eventually(() => texts('#tierlab-table [role=rowheader]')).toEqual(['WP1.1a', 'WP1.1b']);
});
