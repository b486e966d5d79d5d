// What a file's programs leave behind must not reach the next file, and ordinary use must keep the host.
import { existsSync } from "node:fs";
import { SKIP, TESTEQ } from "dut";
import { CONTAINS, EXITS, LACKS, Project, ROOT, SHORT_WAITS, source } from "../support/project.ts";
import { hasTool } from "../support/tools.ts";

const HEAD = `import cp from "node:child_process"; import fs from "node:fs"; import { once } from "node:events";
const until = async (name) => { while (!fs.existsSync(name)) await new Promise((go) => setTimeout(go, 5)); };
const say = (text) => cp.spawnSync("echo", [text], { stdio: "inherit" }).status;
const flags = () => /flags.*/.exec(fs.readFileSync("/proc/self/fdinfo/1", "utf8"))[0];
const protoOf = async (part) => { const c = cp.spawn("true", { stdio: ["pipe", "pipe", "pipe", "ipc"] }), p = Object.getPrototypeOf(part(c)); await once(c, "close"); return p; };`;
const SHELL = 'import { $, ProcessOutput } from "dut/shell";';

const BUILDS = `import esbuild from "${ROOT}/node_modules/esbuild/lib/main.js";
TESTEQ("built", (await esbuild.transform("let a: 1", { loader: "ts" })).code, "let a;\\n");`;

// The script waits for the next file, so nothing depends on speed.
const late = (id, act) =>
  `touch ${id}.up; until [ -e ${id}.go ]; do sleep 0.02; done; ${act}; touch ${id}.done`;
const release = (id) => `fs.writeFileSync("${id}.go", ""); await until("${id}.done");`;
const unheard = (id) => `${release(id)} TESTEQ("unheard", fs.existsSync("${id}.heard"), false);`;
const hear = (id) => `() => fs.writeFileSync("${id}.heard", "")`;
const patch = (part) => [
  `(await protoOf((c) => ${part})).leak = 1;`,
  `TESTEQ("unpatched", (await protoOf((c) => ${part})).leak, undefined);`,
];

/** Starts `child`, which no more keeps the process alive than its pipes do. */
const service = (script, stderr = "pipe") =>
  `const child = cp.spawn("sh", ["-c", "${script}"], { stdio: ["pipe", "pipe", "${stderr}"] });
  for (const part of [child, ...child.stdio]) part?.unref();`;

/** Each is a file, the file after it, and why the host retires. Without a reason it may stay or go. */
const LEAKS = {
  "an unreferenced child": [
    `cp.spawn("sh", ["-c", "${late("a", ":")}"], { stdio: "ignore", detached: true }).on("exit", ${hear("a")}).unref();`,
    `${release("a")} cp.spawnSync("sleep", ["0.1"]); await once(cp.spawn("true"), "close"); ${unheard("a")}`,
    "it left a child running",
  ],
  "a service that outlasts its input": [
    `${service(`cat; ${late("e", ":")}`)} child.on("exit", ${hear("e")});`,
    unheard("e"),
    "it left a child running",
  ],
  "a service that leaves a process as it ends": [
    service(`cat; (trap '' PIPE; ${late("f", "echo STRAY >&2")}) &`, "inherit"),
    release("f"),
    "it left a background process",
  ],
  "a service that a listener for exit writes to": [
    `${service("cat >g.text; touch g.done")} process.on("exit", () => child.stdin.write("last"));`,
    'await until("g.done"); TESTEQ("written", fs.readFileSync("g.text", "utf8"), "last");',
    "it left a listener for exit",
  ],
  "a service that a listener for beforeExit asks": [
    `${service("cat")} process.once("beforeExit", () => {
      child.stdout.ref().once("data", (text) => { fs.writeFileSync("i.text", text); child.stdout.unref(); });
      child.stdin.write("asked");
    });`,
    'TESTEQ("answered", fs.readFileSync("i.text", "utf8"), "asked");',
    "it listened for beforeExit",
  ],
  "an unreferenced pipe": [
    `cp.spawn("sh", ["-c", "(trap '' PIPE; ${late("b", "echo x")}) 2>&- &"]).stdout.on("data", ${hear("b")}).unref();`,
    unheard("b"),
    "it left a pipe to a child open",
  ],
  "a grandchild that prints later": [
    `cp.execSync("(trap '' PIPE; ${late("c", "echo STRAY")}) &", { stdio: "inherit" });`,
    release("c"),
    "it left a background process",
  ],
  ...(hasTool("setsid", "a daemon that prints later") && {
    "a daemon that prints later": [
      `cp.spawn("setsid", ["-f", "sh", "-c", "trap '' PIPE; exec 7>&1 >&- 2>&-; ${late("d", "echo STRAY >&7")}"], { stdio: ["ignore", process.stdout, "ignore"] }); await until("d.up");`,
      release("d"),
      "it left a background process",
    ],
  }),
  "a child that shuts the output": [
    `cp.spawnSync(process.execPath, ["-e", "new net.Socket({ fd: 1, readable: false }).end()"], { stdio: "inherit" });`,
    'TESTEQ("can print", say("hello"), 0);',
    "a child changed the host's output",
  ],
  "a child that stops the output from blocking": [
    `fs.writeFileSync("flags", flags()); cp.spawnSync(process.execPath, ["-e", "new net.Socket({ fd: 1, readable: false }); process.kill(process.pid, 9)"], { stdio: "inherit" });`,
    'TESTEQ("blocks", flags(), fs.readFileSync("flags", "utf8"));',
    "a child changed the host's output",
  ],
  "the class of a child's handle": patch("c._handle"),
  "the class of its pipes": patch("c.stdout"),
  "the class of their handles": patch("c.stdout._handle"),
  "the class of its channel": patch("c.channel"),
};

/** The same for what must keep the host. */
const ORDINARY = {
  "the Sync forms": [
    'cp.execSync("true | true"); cp.execFileSync("true"); cp.spawnSync("/nowhere"); say("mine");',
  ],
  "spawn and exec": [
    'await once(cp.spawn("true", { detached: true }), "close"); await new Promise((go) => cp.exec("exit 3", { timeout: 1e6 }, go));',
  ],
  "a missing program, and a killed one": [
    'await once(cp.spawn("/nowhere"), "error"); const c = cp.spawn("sleep", ["100"]); c.kill(); await once(c, "close");',
  ],
  "a service that ends with its input": [
    `${service("cat; touch h.done")} fs.writeFileSync("h.pid", String(child.pid));
    for (const part of [child, ...child.stdio]) for (const event of ["exit", "end", "close", "error"]) part.on(event, ${hear("h")});`,
    `await once(cp.spawn("true"), "close");
    TESTEQ("over and unheard", ["h.done", "h.heard", "/proc/" + fs.readFileSync("h.pid")].map(fs.existsSync), [true, false, false]);`,
  ],
  esbuild: [BUILDS, BUILDS],
  promisify: ['await require("node:util").promisify(cp.execFile)("true");'],
  fork: ['await once(cp.fork("echo.cjs"), "message");'],
  ...(hasTool("bash", "dut/shell keeps its host") && {
    "dut/shell": [
      `${SHELL} await $\`echo a\`.pipe($\`cat\`); $.sync\`true\`; $.prefix = "exit 9;"; $.nothrow = true; $.cwd = "/"; $.leak = ProcessOutput.prototype.leak = 1;`,
      `${SHELL} const out = await $\`pwd -P\`; TESTEQ("fresh", [$.nothrow, $.leak, out.leak, out.stdout.trim()], [false, undefined, undefined, process.cwd()]);`,
    ],
    // On a busy machine, the cat behind a real pipe is this slow to end.
    "$.sync": [
      `${SHELL} fs.mkdirSync("bin"); fs.writeFileSync("bin/cat", "#!/bin/sh\\ncommand -p cat; exec sleep 0.3 >&- 2>&-", { mode: 0o755 });
      TESTEQ("copied", $.sync({ input: "a", env: { PATH: "bin:" + process.env.PATH } })\`tr a b\`.stdout, "b");`,
    ],
  }),
};

const file = (body = "") => source(`${HEAD}\n${body}\nPASS("ran");`);

if (existsSync("/proc/self/fdinfo")) {
  const rows = Object.entries({ ...ORDINARY, ...LEAKS });
  const files = rows.flatMap(([, [first, next]], index) => [
    [`tests/${100 + index}_a.ts`, file(first)],
    [`tests/${100 + index}_b.ts`, file(next)],
  ]);
  const project = new Project({ ...Object.fromEntries(files), "echo.cjs": 'process.send("hello");' });
  // A host that keeps retiring is not asked to stay, unless it must explain itself.
  const run = await project.dut("test", "-k", "--explain");
  EXITS("no file sees what the programs of another left", run, 0);
  const reasons = run.stderr.split("\n").filter((line) => line.includes(" retired its host: "));
  TESTEQ("each reason is given once", reasons, [...new Set(reasons)]);
  LACKS("late output is in no file's report", run.all, "STRAY");
  for (const [index, [name, [, , reason]]] of rows.entries()) {
    const said = new RegExp(`${100 + index}_a.ts retired its host: (.*)`).exec(run.stderr)?.[1];
    if (name in ORDINARY) TESTEQ(`${name}: the host stays`, said, undefined);
    else if (reason) TESTEQ(`${name}: the host retires`, said, reason);
  }

  const timed = await new Project({
    "tests/1_a.ts": file('cp.execSync("sleep 1000 >/dev/null 2>&1 & printf $! >pid");'),
    "tests/2_b.ts": `// dut-timeout: 0.2\n${file("setInterval(() => {}, 1000);")}`,
    "tests/3_c.ts": file(
      'if (fs.readFileSync(`/proc/${fs.readFileSync("pid")}/cmdline`).length) PASS("the server lives");',
    ),
  })
    .setEnv(SHORT_WAITS)
    .dut("test", "-k");
  CONTAINS("a time-out spares the background process of an earlier file", timed.stdout, "the server lives");
} else SKIP("hosts that start programs", "there is no /proc");
