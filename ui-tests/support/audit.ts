import AxeBuilder from '@axe-core/playwright';
import { expect, Page } from '@playwright/test';

/** What axe-core objects to within the selector, a line for each. */
export async function faultsIn(page: Page, selector: string): Promise<string[]> {
  // A dialog that is fading in has less contrast than it will have.
  await page.evaluate(() => document.getAnimations().forEach(one => one.cancel()));
  const { violations } = await new AxeBuilder({ page }).include(selector).setLegacyMode().analyze();
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(node => `${id}: ${node.html.slice(0, 150)} ${node.any[0]?.message ?? ''}`)
  );
}

export async function expectAccessible(page: Page, selector: string): Promise<void> {
  expect(await faultsIn(page, selector)).toEqual([]);
}
