import type { RunScript } from "../c/builder.ts";
import type { RunContext } from "./run-context.ts";

/** Runs shell scripts in process groups of the run, so that a halt or an interrupt ends them. */
export function scriptRunner({
  groups,
  environment,
  interrupt,
}: Pick<RunContext, "groups" | "environment" | "interrupt">): RunScript {
  return async (script) => {
    const leader = groups.startScript(script, environment, ["ignore", "pipe", "pipe"]);
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      leader.child[name]?.setEncoding("utf8").on("data", (text: string) => {
        printed[name] += text;
      });
    }
    const stop = (): void => leader.stop();
    if (interrupt.aborted) stop();
    interrupt.addEventListener("abort", stop);
    await new Promise((resolve) => leader.child.once("close", resolve).once("error", resolve));
    interrupt.removeEventListener("abort", stop);
    const { status, error } = await leader.exit;
    return { status, stdout: printed.stdout, stderr: error?.message ?? printed.stderr };
  };
}
