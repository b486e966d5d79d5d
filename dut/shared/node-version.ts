/** The version of the running Node. */
export const [NODE_MAJOR = 0, NODE_MINOR = 0]: number[] = process.versions.node.split(".").map(Number);
