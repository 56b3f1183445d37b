// Takes a picture of each page, for the manual. `.ci/pictures` runs it:
// node src/view/tests/screenshots.js OUT WIDTHxHEIGHT PAGE…

/** @import { Page } from "playwright-core" */
import { basename, join } from "node:path";
import { launch, open, settled } from "./browser.js";

const [out, size, ...files] = process.argv.slice(2);
const [width, height] = size.split("x").map(Number);
/**
 * What is done to a page of this name first.
 * @type {Record<string, (page: Page) => Promise<unknown>>}
 */
const poses = {
  arrangement: (page) => page.locator("#explode").fill("70"),
  handles: async (page) => {
    for (let step = 0; step < 2; step++) await page.locator("#view").press("ArrowDown");
  },
  foam: (page) => page.getByLabel("Non-manifold").uncheck(),
  voxels: async (page) => {
    for (let step = 0; step < 9; step++) await page.locator("#view").press("ArrowUp");
  },
  part: async (page) => {
    await page.locator("#axis").selectOption({ label: "from −y" });
    await page.locator("#clip").fill("50");
  },
};

const browser = await launch();
for (const file of files) {
  const name = basename(file, ".html");
  const { page, problems } = await open(browser, file, { viewport: { width, height } });
  await poses[name]?.(page);
  await page.locator("#view").focus();
  await settled(page);
  await page.screenshot({ path: join(out, `${name}.png`) });
  await page.close();
  if (problems.length) throw new Error(problems.join("\n"));
}
await browser.close();
