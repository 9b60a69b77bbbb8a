/** `npm run screenshots`: the manual's pictures. With `-- all`, every view in each theme and width, to look over. */
import path from 'node:path';
import { REPOSITORY, test } from './support';
import { DIALOG, furnish, play, THEMES } from './support/scenes';

const IN_THE_MANUAL = [
  'notebook',
  'new-child',
  'sample',
  'files',
  'history',
  'plot',
  'gallery',
  'table',
  'import',
  'move',
  'merge',
  'gst-data',
  'search'
];

test.use({ sample: 'example' });
test.beforeEach(async ({ project }) => {
  test.slow();
  await furnish(project);
});

test('for the manual', { tag: '@manual' }, async ({ lab, page, project }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  for await (const { name, selector } of play(lab, project, IN_THE_MANUAL)) {
    const subject = selector === DIALOG ? page.locator(selector) : page;
    await subject.screenshot({ path: path.join(REPOSITORY, 'docs', 'images', `${name}.png`) });
  }
});

for (const [short, theme] of Object.entries(THEMES)) {
  for (const width of [1400, 720]) {
    test(`${short}-${width}`, { tag: '@all' }, async ({ lab, page, project }) => {
      await page.setViewportSize({ width, height: 860 });
      await lab.useTheme(theme);
      for await (const { name } of play(lab, project, process.env.TIERLAB_SCENES?.split(','))) {
        await page.screenshot({
          path: path.join(REPOSITORY, 'screenshots', `${name}-${short}-${width}.png`)
        });
      }
    });
  }
}
