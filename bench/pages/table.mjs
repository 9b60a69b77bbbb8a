// Each round loads the page again and asks for another order and another filter, so that no answer is reused.
import { args, measuring, median, openLab, timeClick } from './lab.mjs';

const rows = Number(args[0]);
const SORTS = ['solvent', 'efficiency', 'temperature', 'Started', 'Info', 'encapsulated'];

/** Seconds from the command to the frame after the first row is drawn. */
function timeOpening(page, name, count) {
  return page.evaluate(
    async ([name, count]) => {
      const frame = () => new Promise(requestAnimationFrame);
      const drawn = `.tl-Grid[aria-rowcount="${count + 1}"] [data-tier^="${name}"] [data-field]`;
      const start = performance.now();
      void window.jupyterapp.commands.execute('tierlab:show', { name });
      while (!document.querySelector(drawn)) {
        if (performance.now() - start > 150_000) {
          throw new Error('Nothing was shown in 150 s.');
        }
        await frame();
      }
      await frame();
      return (performance.now() - start) / 1000;
    },
    [name, count]
  );
}

/** Seconds from the end of the pause after typing, which is the same for any size, until the rows are drawn. */
async function timeFiltering(page, query) {
  const timing = await page.evaluateHandle(() => {
    const grid = document.querySelector('.tl-Grid');
    let start;
    const seconds = new Promise(resolve =>
      new MutationObserver(() => {
        if (grid.ariaBusy === 'true') {
          start ??= performance.now();
        } else {
          requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
        }
      }).observe(grid, { attributeFilter: ['aria-busy'] })
    );
    return { seconds };
  });
  await page.locator('.tl-Comparison-query input').fill(query);
  const seconds = await timing.evaluate(({ seconds }) => seconds);
  if (Number(await page.locator('.tl-Grid').getAttribute('aria-rowcount')) > rows) {
    throw new Error(`${query} left out no row.`);
  }
  return seconds;
}

await measuring(async page => {
  const times = { open: [], sort: [], filter: [] };
  for (const [round, title] of SORTS.entries()) {
    await openLab(page);
    await timeOpening(page, 'WP1', 1); // It loads the table's code.
    times.open.push(await timeOpening(page, 'WP1.1', rows));
    times.sort.push(
      await timeClick(
        page.locator(`.tl-Grid-title[title="${title}"]`),
        label =>
          document.querySelector(`.tl-Grid[aria-busy=false] [aria-sort][aria-label="${label}"]`),
        title
      )
    );
    times.filter.push(await timeFiltering(page, `temperature > ${100 + 20 * round}`));
  }
  // The first round builds the index.
  return Object.fromEntries(Object.entries(times).map(([key, all]) => [key, median(all.slice(1))]));
});
