/** The version of the running Node. */
export const [NODE_MAJOR = 0, NODE_MINOR = 0]: number[] = process.versions.node.split(".").map(Number);

/** The major versions whose source dut was read against, and on which `make check-slow` tests its hosts. */
export const KNOWN_MAJORS: number[] = [20, 22, 24, 26];

/** On any other Node, dut reuses neither a host nor a result. */
export const IS_KNOWN_NODE: boolean = KNOWN_MAJORS.includes(NODE_MAJOR);
