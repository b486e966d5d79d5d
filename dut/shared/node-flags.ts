// The one reader of Node's flags. A flag that is missed here can make dut_changed reuse a stale pass.

/** One flag, with dashes for underscores. A switch may have the next word as its `value`, which nobody reads. */
export interface NodeFlag {
  name: string;
  value: string | undefined;
}

const PRELOADS = /^(-r|--require|--import|--(experimental-)?loader)$/;
/** Such a file can hold more flags, and so preload a module. */
const READS_FLAGS = /^--(env-file(-if-exists)?|[\w-]*config-file)$/;
const READS_DATA = /^--([\w-]*(config|policy)[\w-]*|snapshot-blob|localstorage-file|icu-data-dir)$/;

// In NODE_OPTIONS only double quotes group, and a backslash escapes only inside them.
function splitNodeOptions(text: string): string[] {
  const words = (text.match(/(?:"(?:\\.|[^"\\])*"|[^ "])+/gs) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/gs, (_, quoted: string) => quoted.replace(/\\(.)/gs, "$1")),
  );
  return words.filter((word) => word !== "");
}

/** The flags of a Node that has this NODE_OPTIONS and this command line, in the order in which it reads them. */
export function readNodeFlags(nodeOptions: string | undefined, commandLine: string[]): NodeFlag[] {
  const words = [...splitNodeOptions(nodeOptions ?? ""), ...commandLine];
  return words.flatMap((word, index) => {
    const [, name, attached] = /^(-[^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    return name ? { name: name.replaceAll("_", "-"), value: attached ?? words[index + 1] } : [];
  });
}

/** The flag that preloads a file, as a word of NODE_OPTIONS. */
export function requireFlag(path: string): string {
  return `--require "${path.replace(/["\\]/g, "\\$&")}"`;
}

/** The flags that name a module for Node to load before the main one. */
export function preloadFlags(flags: NodeFlag[]): NodeFlag[] {
  return flags.filter(({ name }) => PRELOADS.test(name));
}

/** Whether a user's code may run before a host does, where dut cannot watch it. */
export function mayPreload(flags: NodeFlag[]): boolean {
  return flags.some(({ name }) => PRELOADS.test(name) || READS_FLAGS.test(name));
}

/** Whether Node reads a file by itself, such as an OpenSSL configuration. */
export function readsDataFile(flags: NodeFlag[]): boolean {
  return flags.some(({ name }) => READS_DATA.test(name));
}

/** What the flags say about resolution. */
export interface ResolverFlags {
  /** The export conditions that hold for `import` and `require` alike. */
  conditions: string[];
  preservesSymlinks: boolean;
}

/** Finds the flags that change how a specifier resolves. Of two opposite switches, the last holds. */
export function resolverFlags(flags: NodeFlag[]): ResolverFlags {
  const conditions = ["node"];
  const switches = new Map<string, boolean>();
  for (const { name, value = "" } of flags) {
    if (name === "--conditions" || name === "-C") conditions.push(value);
    else switches.set(name.replace(/^--(no-)?(experimental-)?/, ""), !name.startsWith("--no-"));
  }
  if (switches.get("addons") ?? true) conditions.push("node-addons");
  // A Node that lacks this feature flag lacks the condition too.
  const requiresModules = (process.features as { require_module?: boolean }).require_module;
  if (requiresModules !== undefined && (switches.get("require-module") ?? requiresModules))
    conditions.push("module-sync");
  return { conditions, preservesSymlinks: switches.get("preserve-symlinks") ?? false };
}
