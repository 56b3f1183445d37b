// Headless Chromium, for the tests and the screenshots.

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** Starts the browser that CHROMIUM names, or the first on PATH. WebGL is rendered in software. */
export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("install Chromium, or set CHROMIUM to its path");
  return chromium.launch({
    executablePath,
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  });
}

/**
 * Waits until the page has drawn what was last asked of it.
 * @param {Page} page
 */
export async function settled(page) {
  await page.locator('body[aria-busy="false"]').waitFor({ timeout: 120_000 });
}

/**
 * Opens a page from disk, offline. `problems` gathers its errors and its requests for anything else.
 * @param {Browser} browser
 * @param {string} file
 * @param {BrowserContextOptions} options
 */
export async function open(browser, file, options) {
  const page = await browser.newPage({ offline: true, ...options }), address = pathToFileURL(file).href;
  /** @type {string[]} */
  const problems = [];
  // The software renderer remarks on the speed of reading pixels back.
  page.on("console", (message) => message.text().includes("GPU stall") || problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("request", (request) => request.url() === address || problems.push(request.url()));
  await page.goto(address);
  await settled(page);
  return { page, problems };
}
