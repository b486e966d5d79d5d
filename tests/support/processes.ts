import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

/** Polls until `condition` holds, for 20 s at most. Says whether it came to hold. */
export async function eventually(condition) {
  for (let tries = 0; tries < 800; tries++) {
    if (condition()) return true;
    await sleep(25);
  }
  return false;
}

/** Whether a process runs. A zombie does not: in a container, nobody may collect it. */
export function isAlive(pid) {
  return /^[^Z]/.test(
    spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout.trim(),
  );
}
