/** Whether the variable CI says that this is a run of a CI service. */
export function isCi(): boolean {
  return !/^(|0|false)$/.test(process.env.CI ?? "");
}
