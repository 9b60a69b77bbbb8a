// What the page scripts share. bench/browser.py runs each as `node script URL TOKEN ARGUMENTS...`.
import { chromium } from '@playwright/test';
import { randomUUID } from 'node:crypto';
import { launchOptions } from '../../scripts/tools.mjs';

const [url, token, ...rest] = process.argv.slice(2);
export const args = rest;

/** Load JupyterLab in a new workspace, and wait until it has started. */
export async function openLab(page) {
  await page.goto(`${url}lab/workspaces/${randomUUID()}?token=${token}`);
  await page.waitForFunction(() => window.jupyterapp);
  await page.evaluate(async () => void (await window.jupyterapp.restored));
  await page.locator('#jupyterlab-splash').waitFor({ state: 'detached' });
}

/** Run the measurement on a page, and print its result. */
export async function measuring(measure) {
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 860 } });
    page.setDefaultTimeout(180_000);
    console.log(JSON.stringify(await measure(page)));
  } finally {
    await browser.close();
  }
}

/**
 * Seconds, by the page's own clock, from a click on the element to the frame after `isDone(argument)` first holds.
 * `isDone` runs in the page.
 */
export async function timeClick(locator, isDone, argument) {
  await locator.waitFor();
  await locator.page().waitForTimeout(2000); // So that no earlier work is timed with it.
  return locator.evaluate(
    async (element, [source, given]) => {
      const holds = new Function(`return ${source}`)();
      const frame = () => new Promise(requestAnimationFrame);
      const start = performance.now();
      element.click();
      while (!holds(given)) {
        if (performance.now() - start > 150_000) {
          throw new Error('Nothing was shown in 150 s.');
        }
        await frame();
      }
      await frame();
      return (performance.now() - start) / 1000;
    },
    [String(isDone), argument]
  );
}

export function median(numbers) {
  return [...numbers].sort((a, b) => a - b)[Math.floor(numbers.length / 2)];
}
