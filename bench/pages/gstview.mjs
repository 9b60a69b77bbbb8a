// Opens a data set in the viewer, and scrolls it. Arguments: its path, and its number of rows.
import { args, measuring, openLab } from './lab.mjs';

const [path, rows] = args;

await measuring(async page => {
  await openLab(page);
  return page.evaluate(
    async ([path, rows]) => {
      const frame = () => new Promise(requestAnimationFrame);
      const start = performance.now();
      await window.jupyterapp.commands.execute('tierlab:open-file', { path });
      while (!document.querySelector(`[aria-rowcount="${rows + 2}"] [aria-selected]`)) {
        if (performance.now() - start > 150_000) {
          throw new Error('Nothing was shown in 150 s.');
        }
        await frame();
      }
      const open = (performance.now() - start) / 1000;

      const grid = document.querySelector('.tl-GstGrid');
      const meanFrame = async step => {
        const frames = 200;
        const before = await frame();
        for (let index = 1; index <= frames; index++) {
          step(index / frames);
          await frame();
        }
        return (performance.now() - before) / 1000 / frames;
      };
      const wheel = await meanFrame(() => {
        // A made-up event scrolls nothing unless the grid takes it.
        if (grid.dispatchEvent(new WheelEvent('wheel', { deltaY: 100, cancelable: true }))) {
          grid.scrollTop += 100;
        }
      });
      const drag = await meanFrame(part => (grid.scrollTop = part * grid.scrollHeight));
      await frame();
      if (!grid.querySelector(`[aria-rowindex="${rows + 2}"]`)) {
        throw new Error('The last row was not reached.');
      }
      return { open, wheel, drag };
    },
    [path, Number(rows)]
  );
});
