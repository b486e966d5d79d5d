// dut_changed gives what dut_test gives. For a longer search, set TWIN_SEEDS to a number of seeds.
import { TESTEQ } from "dut";
import { compareTwins } from "../support/twins.ts";

const seeds = Number(process.env.TWIN_SEEDS ?? 0);
const { reused, failed } = await compareTwins({ seed: 1, worlds: 20, rounds: 5 });
TESTEQ("much was reused, and some checks failed", [reused > 40, failed > 0], [true, true]);
for (let seed = 2; seed < 2 + seeds; seed++) await compareTwins({ seed, worlds: 60, rounds: 10 });
