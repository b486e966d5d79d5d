// This file is built with its parser of XML into a bundle of its own.
import sax from "sax";

/** The milliseconds of each `testsuite`, by its name. One that was reused or did not run has none. Throws if it is no JUnit XML. */
export function timesIn(xml: string): Map<string, number> {
  const times = new Map<string, number>();
  const parser = sax.parser(true);
  let root: string | undefined;
  parser.onerror = ({ message }) => {
    throw new Error(`${message.split("\n", 1)[0]}, in line ${parser.line + 1}`);
  };
  parser.onopentag = ({ name, attributes }) => {
    root ??= name;
    const [file, ms] = [String(attributes.name), 1000 * Number(attributes.time)];
    if (name === "testsuite" && ms > 0 && Number.isFinite(ms))
      times.set(file, Math.max(ms, times.get(file) ?? 0));
  };
  parser.write(xml).close();
  if (root !== "testsuites" && root !== "testsuite") throw new Error("it has no testsuite");
  return times;
}
