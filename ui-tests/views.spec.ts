import { expect, test } from './support';
import { faultsIn } from './support/audit';
import { furnish, play, THEMES } from './support/scenes';

test.use({ sample: 'example' });

for (const theme of [THEMES.light, THEMES.dark]) {
  test(`axe-core finds no fault in any view, in ${theme}`, async ({ lab, page, project }) => {
    test.slow();
    await furnish(project);
    await lab.useTheme(theme);
    const faults = [];
    for await (const { name, selector } of play(lab, project)) {
      faults.push(...(await faultsIn(page, selector)).map(fault => `${name}: ${fault}`));
    }
    await lab.useTheme(THEMES.light);
    expect(faults).toEqual([]);
  });
}
