// From a click on WP1.1 to its samples painted in the tree, with their descriptions. Each run is a fresh page.
import { measuring, median, openLab, timeClick } from './lab.mjs';

await measuring(async page => {
  const times = [];
  for (let run = 0; run < 5; run++) {
    await openLab(page);
    const row = name => page.locator(`[role=treeitem][data-tier="${name}"]`);
    await row('WP1').click();
    await page.locator('#tierlab-page').getByText('WP1.1', { exact: true }).waitFor();
    const isPainted = () =>
      document.querySelector('[data-tier="WP1.1t"] .tl-Tree-info')?.textContent;
    times.push(await timeClick(row('WP1.1'), isPainted));
  }
  return median(times);
});
