// The result of a command of zx is an Error that keeps its output out of sight.
import { losslessText } from "../../../shared/text/lossless.ts";

/** What a command printed, in the pieces in which it was read. `stdall` has those of both streams. */
export type Chunks = Record<"stdout" | "stderr" | "stdall", Iterable<Buffer | string>>;

/** The result of `$`, from dut/shell or from a project's own zx. */
export interface CommandResult extends Error {
  exitCode: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
  stdall: string;
  /** zx keeps the chunks in `store`. dut/shell puts whole texts there, and the chunks in `raw`. */
  _dto?: { store?: Chunks; raw?: Chunks };
}

/** All that counts of a result. A byte that is not UTF-8 is half a surrogate pair. */
export interface ResultFields {
  exitCode: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
  /** Why the command could not run. */
  error?: string;
}

/** Whether a value is the result of a command. */
export function isCommandResult(value: unknown): value is CommandResult {
  return value instanceof Error && "stdall" in value && "exitCode" in value;
}

/** The pieces of one stream, or of both. */
export function chunksOf(result: CommandResult, stream: keyof Chunks): Buffer[] {
  const chunks = (result._dto?.raw ?? result._dto?.store)?.[stream] ?? [result[stream]];
  return [...chunks].map((chunk) => (typeof chunk === "string" ? Buffer.from(chunk) : chunk));
}

/** The fields by which a result is compared and printed. */
export function resultFields(result: CommandResult): ResultFields {
  const { exitCode, signal, cause } = result;
  const textOf = (stream: keyof Chunks): string => losslessText(Buffer.concat(chunksOf(result, stream)));
  const fields = { exitCode, signal, stdout: textOf("stdout"), stderr: textOf("stderr") };
  return cause instanceof Error ? { ...fields, error: cause.message } : fields;
}
