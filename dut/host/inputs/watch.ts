// Makes Node tell the input log what a file uses. Modules are only changed when a test loads them.
import { adaptBuiltin, builtin } from "../node/builtins.ts";
import { intercept } from "../node/intercept.ts";
import { HARMLESS_BINDING } from "../node/sources.ts";
import { logFileUse, logPromisedFileUse } from "./files.ts";
import { absolute, inputLog } from "./log.ts";
import { logModuleUse } from "./modules.ts";
import { logPrograms } from "./programs.ts";
import { logVariables } from "./variables.ts";

const notReusable = (what: string) => (): void => inputLog()?.markNotReusable(what);
const SOCKET = notReusable("it opens a socket");

function logSockets(): void {
  adaptBuiltin("node:net", (net: object) => {
    for (const path of ["Socket.prototype.connect", "Server.prototype.listen"]) intercept(net, path, SOCKET);
  });
  for (const name of ["http", "https", "http2", "tls"])
    adaptBuiltin(`node:${name}`, () => builtin("node:net"));
  adaptBuiltin("node:dgram", (dgram: object) => intercept(dgram, "Socket.prototype.bind", SOCKET));
  intercept(globalThis, "fetch", SOCKET);
  // Even a look at these globals loads all of undici. They connect through net, which costs far less.
  if ("WebSocket" in globalThis || "EventSource" in globalThis) builtin("node:net");
  for (const name of ["node:dns", "node:dns/promises"]) {
    adaptBuiltin(name, (dns: object) => {
      for (const key of Object.keys(dns).filter((key) => /^(lookup|resolve|reverse|Resolver)/.test(key)))
        intercept(dns, key, SOCKET);
    });
  }
}

function logOtherLoaders(): void {
  adaptBuiltin("node:v8", (v8: object) =>
    intercept(v8, "writeHeapSnapshot", notReusable("it uses v8.writeHeapSnapshot")),
  );
  const leavesImportsToNode = (options: unknown): boolean =>
    typeof (options as { importModuleDynamically?: unknown })?.importModuleDynamically === "symbol";
  adaptBuiltin("node:vm", (vm: object) => {
    for (const name of Object.keys(vm).filter((key) => /^(Script|run|create|compile)/.test(key))) {
      intercept(vm, name, (args) => {
        const options = name === "createContext" ? args[1] : args.at(-1);
        if (leavesImportsToNode(options)) inputLog()?.markNotReusable("it has Node import for node:vm");
      });
    }
  });
}

/** Logs the files that a test uses. A shard's result names the data that it rests on. */
export function logFiles(): void {
  adaptBuiltin("node:fs/promises", logPromisedFileUse);
  adaptBuiltin("node:fs", (fs: Record<string, unknown>) => {
    logFileUse(fs);
    builtin("node:fs/promises");
  });
}

/** Sets all else that logs a file's inputs. */
export function logOtherInputs(): void {
  logVariables();
  logSockets();
  logModuleUse();
  logOtherLoaders();
  adaptBuiltin("node:child_process", logPrograms);
  for (const name of ["sqlite", "wasi", "cluster", "repl", "trace_events"])
    adaptBuiltin(`node:${name}`, notReusable(`it loads node:${name}`));
  intercept(process, "chdir", ([folder]) => inputLog()?.read("presence", absolute(String(folder))));
  for (const name of ["loadEnvFile", "dlopen", "kill", "binding", "_linkedBinding", "execve"]) {
    intercept(
      process,
      name,
      ([target]) =>
        target !== process.pid &&
        target !== HARMLESS_BINDING &&
        inputLog()?.markNotReusable(`it uses process.${name}`),
    );
  }
}
