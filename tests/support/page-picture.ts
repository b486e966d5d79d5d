// The manual's picture of DUT_HTML, from a real run. `make picture` writes it.
import { launch, openPage } from "./browser.ts";
import { Project, ROOT } from "./project.ts";

const waiting = (ms, head = "") => `${head}import { setTimeout } from "node:timers/promises";
import { TEST, TESTEQ } from "dut";
TEST("answers", async () => TESTEQ("it", await setTimeout(${ms}, 1), 1));
`;

const project = new Project({
  "src/cart.ts":
    "export const bill = (prices) => ({ items: prices.length, total: prices.reduce((a, b) => a + b) - 1 });\n",
  "tests/00010_parser.ts": waiting(900),
  "tests/00020_cart.ts": `import { TESTEQ } from "dut";
import { bill } from "../src/cart.ts";

console.log("the cart has 2 items");
TESTEQ("sums the prices", bill([4, 8]), { items: 2, total: 12 });
`,
  "tests/00030_schema.ts": waiting(1100, "// dut-locks: db\n"),
  "tests/00040_users.ts": waiting(1300, "// dut-locks: db\n"),
  "tests/00050_title.ts": `${waiting(500)}process.title = "shop";\n`,
  "tests/00060_mail.ts": `import { existsSync, writeFileSync } from "node:fs";
${waiting(300)}const isUp = existsSync("up");
writeFileSync("up", "");
TESTEQ("the server is up", isUp, true);
`,
  "tests/00070_search.ts": waiting(600),
});
const settings = ["DUT_ORDER=needs", "DUT_RETRY=1", "DUT_HTML=report.html"];
await project.run("make", ["-k", "-j3", "dut_test", ...settings], { MAKELEVEL: "0", MAKEFLAGS: "" });
const browser = await launch();
const page = await openPage(browser, project.path("report.html"), { viewport: { width: 980, height: 600 } });
await page.screenshot({ path: `${ROOT}/docs/report.png`, fullPage: true });
await browser.close();
