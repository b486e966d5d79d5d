// Opens the page of DUT_HTML in headless Chromium.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** Starts the Chromium that is on the PATH. */
export function launch() {
  const executablePath = execFileSync("/bin/sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath });
}

/** Opens a file. The page's `incidents` are its errors, its dialogs and what it tries to load. */
export async function openPage(browser, path, options = {}) {
  const page = await browser.newPage(options);
  const { href } = pathToFileURL(path);
  const incidents = [];
  page.on("pageerror", ({ message }) => incidents.push(message));
  page.on("console", (message) => incidents.push(message.text()));
  page.on("dialog", (dialog) => incidents.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() !== href && incidents.push(request.url()));
  await page.goto(href);
  return Object.assign(page, { incidents });
}
