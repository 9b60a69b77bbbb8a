// Seconds from typing a query in the sidebar to the frame that shows its results. Each query is new to the server.
import { args, measuring, median, openLab } from './lab.mjs';

await measuring(async page => {
  await openLab(page);
  await page.evaluate(() => window.jupyterapp.commands.execute('tierlab:search'));
  const box = page.getByRole('combobox', { name: 'Search tiers' });
  const times = [];
  for (const query of args) {
    const seconds = await box.evaluate(async (input, text) => {
      const frame = () => new Promise(requestAnimationFrame);
      const start = performance.now();
      // React only notices a value that comes through the element's own setter.
      Object.getOwnPropertyDescriptor(Object.getPrototypeOf(input), 'value').set.call(input, text);
      input.dispatchEvent(new window.Event('input', { bubbles: true }));
      while (!document.querySelector(`.tl-Hits[data-query=${JSON.stringify(text)}] [data-tier]`)) {
        if (performance.now() - start > 60_000) {
          throw new Error(`Nothing was found for ${text}.`);
        }
        await frame();
      }
      await frame();
      return (performance.now() - start) / 1000;
    }, query);
    times.push(seconds);
  }
  return median(times);
});
