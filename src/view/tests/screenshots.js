// Takes the pictures in docs/images from the pages of the `gallery` example:
// node src/view/tests/screenshots.js PAGES OUT

/** @import { Page } from "playwright-core" */
import { join } from "node:path";
import { launch, open, settled } from "./browser.js";

const [pages, out] = process.argv.slice(2);
/** @type {Record<string, (page: Page) => Promise<unknown>>} */
const poses = {
  arrangement: (page) => page.locator("#explode").fill("70"),
  handles: async (page) => {
    for (let step = 0; step < 2; step++) await page.locator("#view").press("ArrowDown");
  },
  foam: (page) => page.getByLabel("Non-manifold").uncheck(),
  cracked: async () => {},
};

const browser = await launch();
for (const [name, pose] of Object.entries(poses)) {
  const { page, problems } = await open(browser, join(pages, `${name}.html`), { viewport: { width: 1200, height: 780 } });
  await pose(page);
  await page.locator("#view").focus();
  await settled(page);
  await page.screenshot({ path: join(out, `${name}.png`) });
  await page.close();
  if (problems.length) throw new Error(problems.join("\n"));
}
await browser.close();
