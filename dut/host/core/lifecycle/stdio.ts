import { Writable } from "node:stream";
import { StringDecoder } from "node:string_decoder";

function printingStream(fd: number, print: (text: string) => void): Writable {
  const decoder = new StringDecoder();
  const stream = new Writable({
    decodeStrings: false,
    write(chunk: string | Buffer, encoding: BufferEncoding, done: () => void): void {
      if (typeof chunk === "string" && /^utf-?8$/i.test(encoding)) print(chunk);
      else print(decoder.write(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk));
      done();
    },
  });
  // The descriptor lets a test hand the stream to a child process; the flag keeps pipe() from ending it.
  return Object.assign(stream, { fd, _isStdio: true });
}

function defineLazily(owner: object, key: string, make: () => unknown, enumerable: boolean): void {
  let get = make;
  const set = (value: unknown): void => {
    get = () => value;
  };
  Reflect.defineProperty(owner, key, { get: () => get(), set, enumerable, configurable: true });
}

/**
 * Replaces a standard stream with one that hands its text to `print`, in step with the checks.
 * As in Node, the stream is made when it is first asked for; `beforeUse` hears of that.
 */
export function redirect(
  name: "stdout" | "stderr",
  print: (text: string) => void,
  beforeUse?: () => void,
): void {
  let stream: Writable | undefined;
  const get = (): Writable => {
    if (!stream) beforeUse?.();
    stream ??= printingStream(name === "stdout" ? 1 : 2, print);
    return stream;
  };
  defineLazily(process, name, get, true);
  defineLazily(console, `_${name}`, get, false);
}
