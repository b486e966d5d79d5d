import { TEST, TESTEQ } from "dut";
import { $, background } from "dut/shell";

const server = await background($`build/server`, { ready: /listening on (\d+)/ });
const url = `http://127.0.0.1:${server.match[1]}`;

TEST("greets", async () => {
  TESTEQ("the page", await (await fetch(`${url}/ada`)).text(), "hello, ada\n");
});

TEST("says goodbye", async () => {
  await using own = await background($`build/server`, { ready: "listening" });
  TESTEQ("its last words", (await own.stop()).stderr, "stopped\n");
});
