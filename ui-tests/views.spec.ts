import { expect, test } from './support';
import { faultsIn } from './support/audit';
import { furnish, play, THEMES } from './support/scenes';

test.use({ sample: 'example' });

test('axe-core finds no fault in any view, and enough contrast in the dark theme', async ({
  lab,
  page,
  project
}) => {
  test.slow();
  await furnish(project);
  const faults = [];
  // A theme changes only colours, and is quicker to change than a scene. Each scene starts in the last one's.
  const themes = [THEMES.light, THEMES.dark];
  for await (const { name, selector } of play(lab, project)) {
    for (const theme of themes) {
      if (theme !== themes[0]) {
        await lab.useTheme(theme);
      }
      const found = await faultsIn(
        page,
        selector,
        theme === THEMES.light ? undefined : 'color-contrast'
      );
      faults.push(...found.map(fault => `${name}, in ${theme}: ${fault}`));
    }
    themes.reverse();
  }
  await lab.useTheme(THEMES.light);
  expect(faults).toEqual([]);

  await test.step('the audit does see faint text', async () => {
    await lab.show('WP1');
    await page.addStyleTag({
      content: '.tl-Heading h2 { color: var(--jp-layout-color2) !important }'
    });
    for (const theme of [THEMES.dark, THEMES.light]) {
      await lab.useTheme(theme);
      expect(await faultsIn(page, '.tl-Heading', 'color-contrast')).toHaveLength(1);
    }
  });
});
