import AxeBuilder from '@axe-core/playwright';
import { expect, Page } from '@playwright/test';

/** What axe-core objects to within the selector, a line for each. With a rule, only that is checked. */
export async function faultsIn(page: Page, selector: string, rule?: string): Promise<string[]> {
  await page.evaluate(() => {
    // A dialog that is fading in has less contrast than it will have.
    document.getAnimations().forEach(one => one.cancel());
    // JupyterLab's body has no height, so axe-core would take the text in it for hidden, and pass it unseen.
    document.body.style.height = '100vh';
  });
  // Sending axe-core to the page takes as long as an audit, so it is sent only once.
  const axeSource = (await page.evaluate(() => 'axe' in window)) ? ';' : undefined;
  const audit = new AxeBuilder({ page, axeSource }).include(selector).setLegacyMode();
  const { violations } = await (rule ? audit.withRules(rule) : audit).analyze();
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(node => `${id}: ${node.html.slice(0, 150)} ${node.any[0]?.message ?? ''}`)
  );
}

export async function expectAccessible(page: Page, selector: string): Promise<void> {
  expect(await faultsIn(page, selector)).toEqual([]);
}
