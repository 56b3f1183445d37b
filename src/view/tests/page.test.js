// The pages that main.rs keeps in TOPOBLAS_PAGES, in headless Chromium. `.ci/view` runs both.

/** @import { Page } from "playwright-core" */
import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { PNG } from "pngjs";
import { launch, open, settled } from "./browser.js";

const folder = process.env.TOPOBLAS_PAGES;
assert(folder, "TOPOBLAS_PAGES is not set; run .ci/view");
const browser = await launch();
after(() => browser.close());

/** The canvas is 400 × 400, beside the panel. */
const MIDDLE = 200;

/**
 * Tests a page, which must log nothing and ask for nothing.
 * @param {string} title
 * @param {string} name
 * @param {(page: Page) => Promise<void>} body
 */
function onPage(title, name, body) {
  test(title, async () => {
    const options = { viewport: { width: 730, height: 400 }, hasTouch: true };
    const { page, problems } = await open(browser, join(folder ?? "", `${name}.html`), options);
    await body(page);
    await page.close();
    assert.deepEqual(problems, []);
  });
}

/**
 * The pixels of the canvas alone, and figures about those that are not background.
 * @param {Page} page
 */
async function picture(page) {
  await settled(page);
  const clip = { x: 0, y: 0, width: 400, height: 400 };
  const { data } = PNG.sync.read(await page.screenshot({ clip, style: "#corner, #cell { visibility: hidden }" }));
  const pixels = Array.from({ length: data.length / 4 }, (_, n) => data.readUIntBE(4 * n, 3));
  const drawn = pixels.flatMap((colour, n) => (colour === 0xf4f6f9 ? [] : [n]));
  /** @type {Map<number, number>} */
  const areas = new Map();
  for (const n of drawn) areas.set(pixels[n], (areas.get(pixels[n]) ?? 0) + 1);
  const middle = drawn.reduce((sum, n) => sum + (n % 400), 0) / drawn.length;
  return { pixels, drawn: drawn.length, middle, area: (/** @type {number} */ colour) => areas.get(colour) ?? 0 };
}

/**
 * Checks that an action changes the picture, and gives the pictures before and after.
 * @param {Page} page
 * @param {() => Promise<unknown>} action
 */
async function changes(page, action) {
  const before = await picture(page);
  await action();
  const now = await picture(page);
  assert(now.pixels.filter((colour, n) => colour !== before.pixels[n]).length > 40, `nothing changes on ${action}`);
  return [before, now];
}

/**
 * The heading of the selected cell's card, and the cells in each of its rows.
 * @param {Page} page
 */
async function card(page) {
  const rows = await page.locator("#cell dd").all();
  const [boundary, cofaces] = await Promise.all(rows.map((row) => row.locator("button").allTextContents()));
  return { name: (await page.locator("#cell h2").textContent()) ?? "", boundary, cofaces };
}

onPage("a solid is drawn, and each dimension can be switched off", "cubes", async (page) => {
  assert((await picture(page)).drawn > 50_000);
  for (const name of ["Vertices", "Faces", "Solids", "Edges"]) await changes(page, () => page.getByLabel(name, { exact: true }).uncheck());
  assert.equal((await picture(page)).drawn, 0);
  assert.match(await page.locator("#report").innerText(), /27 vertices, 54 edges, 36 faces, 8 solids/);
  assert.equal(await page.locator("#plots canvas").count(), 3);
});

onPage("exploding opens gaps, and gives each cell its own colour", "figure", async (page) => {
  await page.getByLabel("Boundary").uncheck();
  const [whole, apart] = await changes(page, () => page.locator("#explode").fill("80"));
  assert(apart.drawn < 0.5 * whole.drawn);
  assert.equal([...new Set(apart.pixels)].filter((colour) => apart.area(colour) > 300).length, 10);
  await page.locator("#explode").fill("0");
  assert.deepEqual((await picture(page)).pixels, whole.pixels);
});

onPage("clipping shows the inside", "cubes", async (page) => {
  const [whole, half] = await changes(page, () => page.getByLabel("Clip", { exact: true }).fill("40"));
  assert(half.drawn < 0.85 * whole.drawn);
  await page.mouse.click(MIDDLE, MIDDLE - 60);
  assert.match((await card(page)).name, /^Solid [0246]$/);
  await changes(page, () => page.getByLabel("Keep cells whole").uncheck());
  await changes(page, () => page.locator("#axis").selectOption("from +z"));
});

onPage("a click shows a cell's number, signed boundary and cofaces", "strip", async (page) => {
  await changes(page, () => page.mouse.click(MIDDLE, MIDDLE + 30));
  assert.deepEqual(await card(page), { name: "Face 1", boundary: ["+e2", "−e3", "+e5", "−e8"], cofaces: [] });
  assert.match(await page.locator("#cell").innerText(), /Heat\s+7/);
  await page.getByRole("button", { name: "+e5" }).click();
  assert.deepEqual(await card(page), { name: "Edge 5", boundary: ["−v2", "+v6"], cofaces: ["+f1", "−f2"] });
  await page.getByRole("button", { name: "+v6" }).click();
  assert.match(await page.locator("#cell").innerText(), /Point\s+1.5, 0.5/);
  await page.touchscreen.tap(340, MIDDLE);
  assert.equal((await card(page)).name, "Face 2");
  await page.mouse.click(390, 10);
  assert(await page.locator("#cell").isHidden());
});

onPage("layers mark their cells, and colourings colour them", "figure", async (page) => {
  const [open, closed] = await changes(page, () => page.getByLabel("Boundary").uncheck());
  assert(open.area(0xe5322d) > 2000 && closed.area(0xe5322d) === 0);
  await changes(page, () => page.getByLabel("Loop 0").uncheck());
  await changes(page, () => page.getByLabel("Generators of H₀").check());
  const [, coloured] = await changes(page, () => page.locator("#colouring").selectOption("Components"));
  assert.equal(Math.round(coloured.area(0x5b9bd5) / coloured.area(0xf2a354)), 9);
});

onPage("the mouse turns, pans and zooms", "cubes", async (page) => {
  const first = await picture(page);
  const drag = async (/** @type {"left" | "right"} */ button) => {
    await page.mouse.move(MIDDLE, MIDDLE);
    await page.mouse.down({ button });
    await page.mouse.move(MIDDLE + 40, MIDDLE);
    await page.mouse.up({ button });
  };
  const [, turned] = await changes(page, () => drag("left"));
  assert(Math.abs(turned.middle - MIDDLE) < 10 && (await page.locator("#cell").isHidden()));
  await page.mouse.move(MIDDLE, MIDDLE);
  const [, far] = await changes(page, async () => {
    await page.mouse.wheel(0, 300);
    await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  });
  assert(far.drawn < 0.6 * turned.drawn);
  const [, panned] = await changes(page, () => drag("right"));
  assert(Math.abs(panned.middle - far.middle - 40) < 5);
  await page.getByText("Reset view").click();
  assert.deepEqual((await picture(page)).pixels, first.pixels);
});

onPage("fingers zoom and pan, and a plane complex stays flat", "strip", async (page) => {
  const session = await page.context().newCDPSession(page);
  const swipe = async (/** @type {number[]} */ from, /** @type {number[]} */ to) => {
    for (const [type, places] of /** @type {const} */ ([["touchStart", from], ["touchMove", to], ["touchEnd", []]])) {
      await session.send("Input.dispatchTouchEvent", { type, touchPoints: places.map((x, id) => ({ x, y: MIDDLE, id })) });
    }
  };
  const [near, far] = await changes(page, () => swipe([100, 300], [150, 250]));
  assert(Math.abs(far.drawn / near.drawn - 0.27) < 0.05);
  const [, moved] = await changes(page, () => swipe([200], [260]));
  assert(Math.abs(moved.middle - far.middle - 60) < 2 && Math.abs(moved.drawn / far.drawn - 1) < 0.02);
});

onPage("names and labels stay text", "strip", async (page) => {
  const hostile = "<!--<script><img src=x onerror=alert(1)>&amp;\"'";
  await page.locator("#colouring").selectOption("Material");
  await page.mouse.click(MIDDLE, MIDDLE);
  assert.equal(await page.title(), `</script>${hostile}`);
  for (const id of ["title", "notes", "report", "layers", "legend", "cell"]) {
    assert((await page.locator(`#${id}`).textContent())?.includes(hostile), id);
  }
  assert.equal(await page.locator("img").count(), 0);
});

onPage("a field on the vertices opens the page, blends across cells, and has a legend", "fields", async (page) => {
  assert.deepEqual(await page.locator("#legend .inline span").allTextContents(), ["0", "2", "4"]);
  assert.match((await page.locator("#legend .name").textContent()) ?? "", /^<!--<script><img/);
  assert.equal(await page.locator("img").count(), 0);
  for (const name of ["Vertices", "Edges"]) await page.getByLabel(name, { exact: true }).uncheck();
  const row = (await picture(page)).pixels.slice(400 * MIDDLE, 400 * (MIDDLE + 1)).filter((colour) => colour !== 0xf4f6f9);
  // The scale runs from violet to yellow, and its green only rises.
  const greens = row.slice(2, -2).map((colour) => (colour >> 8) & 255);
  assert(greens.every((green, n) => n === 0 || green >= greens[n - 1]) && new Set(greens).size > 100);
  assert(greens[0] < 0x2a + 8 && greens[greens.length - 1] > 0xe0 - 8);
});

onPage("fields on cells show values, gaps, labels and colours", "fields", async (page) => {
  const show = async (/** @type {string} */ name) => (await changes(page, () => page.locator("#colouring").selectOption(name)))[1];
  const stress = await show("stress");
  const square = stress.area(0x3b2a78);
  assert(square > 3000 && Math.abs(stress.area(0xd5d9de) / square - 1) < 0.1, "the least value and the NaN fill a square each");
  assert.deepEqual(await page.locator("#legend .inline span").allTextContents(), ["1", "2.5", "4"]);
  await page.mouse.click(MIDDLE - 30, MIDDLE);
  assert.match(await page.locator("#cell").innerText(), /stress\s+2\s+wind \(length\)\s+5[^]*#0000ff/);
  await page.keyboard.press("Escape");
  const grade = await show("grade");
  assert.equal(Math.round(grade.area(0xf2a354) / grade.area(0x5b9bd5)), 3);
  assert.deepEqual(await page.locator("#legend .name").allTextContents(), ["grade -2", "grade 7"]);
  const paint = await show("paint");
  assert(paint.area(0xff0000) > 1.8 * square && paint.area(0x0000ff) > 1.8 * square);
  const flow = await show("flow");
  assert(flow.area(0x379d98) > 500, "the edges have the middle of the scale");
});

onPage("a complex without points gets the panel and the plots", "abstract", async (page) => {
  assert(await page.locator("#view").isHidden());
  assert.match(await page.locator("#report").innerText(), /H₂\s+Z/);
  const lit = await page.locator("#plots canvas").evaluateAll((/** @type {HTMLCanvasElement[]} */ plots) =>
    plots.map((plot) => plot.getContext("2d")?.getImageData(0, 0, plot.width, plot.height).data.filter((v, n) => v && n % 4 === 3).length));
  assert.deepEqual(lit, [12, 12]);
});

onPage("a large solid shows its boundary, and says so", "block", async (page) => {
  assert.match(await page.locator("#notes").innerText(), /boundary only/);
  await page.getByLabel("Edges", { exact: true }).uncheck();
  await page.mouse.click(MIDDLE, MIDDLE - 100);
  const { name, boundary, cofaces } = await card(page);
  // The top layer has the last solids and the last faces.
  assert(Number(name.replace("Face ", "")) > 300_000 && Number(cofaces[0].slice(2)) >= 46 * 47 * 47, `${name} ${cofaces}`);
  assert.deepEqual([boundary.length, cofaces.length], [4, 1]);
});

for (const name of ["empty", "invalid", "tesseract"]) {
  onPage(`the ${name} complex opens and explodes`, name, async (page) => {
    await page.locator("#explode").fill("50");
    assert.equal((await picture(page)).drawn > 0, name !== "empty");
  });
}

onPage("choosing a point of the diagram shows its cycle", "diagram", async (page) => {
  await settled(page);
  const checked = () => page.locator("label.layer:has(input:checked) .name").allTextContents();
  assert.match((await checked()).join("|"), /^1\. H1: [^|]*$/);
  const [left, right] = await changes(page, () => page.locator('#picture circle[data-pair="1"]').click());
  assert.match((await checked()).join("|"), /^2\. H1: [^|]*$/);
  assert.match((await page.locator("#chosen").textContent()) ?? "", /^H1: .*; 16 edges$/);
  assert(left.middle < right.middle, "the mark moves from the left ring to the right");
});

onPage("a flow opens with its greatest part, and the others can be chosen", "hodge", async (page) => {
  assert.equal(await page.locator("#legend .name").textContent(), "curl");
  assert.match(await page.locator("#report").innerText(), /Gradient\s+5\.3%[^]*Highest\s+1: 0\.75/);
  for (const name of ["gradient", "potential"]) await changes(page, () => page.locator("#colouring").selectOption(name));
});
