// Seconds from asking for the page, with nothing cached, until JupyterLab has restored its layout.
import { measuring, median, openLab } from './lab.mjs';

await measuring(async first => {
  const times = [];
  for (let run = 0; run < 4; run++) {
    const page = await first.context().browser().newPage();
    await page.addInitScript(() =>
      Object.defineProperty(window, 'jupyterapp', {
        configurable: true,
        set(value) {
          Object.defineProperty(window, 'jupyterapp', { value });
          value.restored.then(() => (window.restoredAt = performance.now()));
        }
      })
    );
    await openLab(page);
    times.push((await page.evaluate(() => window.restoredAt)) / 1000);
    await page.close();
  }
  return median(times.slice(1)); // The first also warms the server.
});
