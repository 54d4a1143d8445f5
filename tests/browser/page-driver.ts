// Drives the page as a user would. Frames are slow in software, so tests pause it and move by ticks.
import { expect, type Page } from '@playwright/test';

export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

/** Waits until nothing is loading and the latest state has been drawn. */
export async function settle(page: Page) {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
}

const fieldOf = (url: string) => /(?:^|[#&])field=(cpu|gpu)/.exec(url)?.[1];

/** Opens a fragment. A page that is already open loads again only to change the field's back end. */
export async function visit(page: Page, fragment: string) {
  const reloads = page.url().startsWith('http') && fieldOf(page.url()) !== fieldOf(fragment);
  await Promise.all([reloads && page.waitForEvent('load'), page.goto(`./#${fragment}`)]);
  await settle(page);
}

/** Flies to the end as fast as the machine can. */
export async function finish(page: Page) {
  await settle(page);
  await button(page, 'Skip to the end').click();
  await expect(page.locator('#passed')).not.toBeEmpty({ timeout: 150_000 });
  await settle(page);
}
