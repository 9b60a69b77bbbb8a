// From a click on WP1.1 in Cassini's browser to its samples painted.
import { measuring, median, openLab, timeClick } from './lab.mjs';

await measuring(async page => {
  const times = [];
  for (let run = 0; run < 3; run++) {
    await openLab(page);
    const row = name => page.locator('td .cas-tier-name').getByText(name, { exact: true });
    await page.locator('.jp-LauncherCard', { hasText: 'Browser' }).click();
    await row('WP1').click();
    const isPainted = () => document.querySelectorAll('.cas-ChildrenTable-row').length > 20;
    times.push(await timeClick(row('WP1.1'), isPainted));
  }
  return median(times);
});
