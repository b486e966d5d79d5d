// Starts a host that has dut's own loader. One that has Node's needs `import()`, and so starts in main.ts.
import { loadBundle } from "../shared/bytecode.ts";

loadBundle("core.js");
loadBundle("host.js");
