// Seconds from asking for the page, with nothing cached, until JupyterLab has restored its layout.
import { measuring, openLab } from './lab.mjs';

await measuring(async page => {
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
  return (await page.evaluate(() => window.restoredAt)) / 1000;
});
