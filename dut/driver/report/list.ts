import type { Report } from "../../protocol/events.ts";
import { oneLine } from "../../shared/text/escape.ts";
import { plainFailure } from "./failure.ts";

/** Tags as they stand after a name, or nothing if there are none. */
export function tagList(tags: string[] = [], label = ""): string {
  return tags.length > 0 ? `  ${label}[${oneLine(tags.join(" "))}]` : "";
}

/** Each file that has cases, and their numbers and names. `writeLast` gets what failed on the way. */
export function listReport(write: (text: string) => void, writeLast: (text: string) => void): Report {
  let file = "";
  let heading = "";
  let failures = "";
  return (event) => {
    if (event.type === "file-start") {
      file = oneLine(event.file);
      heading = `${file}\n`;
    }
    if (event.type === "check" && event.status === "fail")
      failures += `dut: ${file}: ${plainFailure(event)}\n`;
    if (event.type === "run-end") writeLast(failures);
    if (event.type !== "case-start") return;
    write(`${heading}${String(event.number).padStart(4)}  ${oneLine(event.name)}${tagList(event.tags)}\n`);
    heading = "";
  };
}
