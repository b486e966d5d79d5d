import { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";

/** Replaces a standard stream with one that hands its text to `print`, in step with the checks. */
export function redirect(name: "stdout" | "stderr", print: (text: string) => void): void {
  const decoder = new StringDecoder();
  const stream = new Writable({
    decodeStrings: false,
    write(chunk: string | Buffer, encoding: BufferEncoding, done: () => void): void {
      if (typeof chunk === "string" && encoding === "utf8") print(chunk);
      else print(decoder.write(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk));
      done();
    },
  });
  // The descriptor lets a test hand the stream to a child process; the flag keeps pipe() from ending it.
  Object.assign(stream, { fd: name === "stdout" ? 1 : 2, _isStdio: true });
  Object.defineProperty(process, name, {
    value: stream,
    configurable: true,
    enumerable: true,
    writable: true,
  });
  // Without a stream, Node's console takes that of `process` when it first prints.
  const isLazy = Reflect.getOwnPropertyDescriptor(console, `_${name}`)?.set !== undefined;
  Reflect.set(console, `_${name}`, isLazy ? undefined : stream);
}
