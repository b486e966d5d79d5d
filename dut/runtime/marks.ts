// Keys by which the parts of dut, built into separate files, know each other's objects.

/** On the namespace of a CommonJS or built-in module: the `module` that it shows. */
export const COMMON_MODULE: unique symbol = Symbol("dut.commonModule");

/** On captured output: its text. */
export const OUTPUT_TEXT: unique symbol = Symbol("dut.outputText");
