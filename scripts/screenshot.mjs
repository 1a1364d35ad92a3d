// Makes the README's picture from the built page: node scripts/screenshot.mjs
import { chromium } from 'playwright-core';
import { launchOptions, serveSite, settle } from './chromium.mjs';

const options = launchOptions();
options.args.push('--disable-lcd-text'); // grey edges make a smaller file

const [site, browser] = await Promise.all([serveSite(), chromium.launch(options)]);
try {
  const page = await browser.newPage({ viewport: { width: 1360, height: 1080 }, colorScheme: 'light' });
  page.setDefaultTimeout(120_000);
  await page.goto(site.url);
  await page.locator('#plan').click();
  await page.locator('#layer').selectOption('loading');
  await settle(page);
  await page.mouse.move(0, 0);
  await page.screenshot({ path: 'docs/screenshot.png' });
} finally {
  site.close();
  await browser.close();
}
