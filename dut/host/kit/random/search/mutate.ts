// Changes to the choices of an input. The tape brings whatever comes of them back into the domain.
import { firstUnequal } from "../../../../shared/diff/text.ts";
import type { Choice, Dice, Slot } from "../tape/tape.ts";
import type { Entry } from "./corpus.ts";
import type { Hint } from "./feedback.ts";
import { hintText, mutateText } from "./mutate-text.ts";

type NumberSlot = Extract<Slot, { min: unknown }>;

function inKindOf(slot: NumberSlot, number: number | bigint): number | bigint {
  if (slot.kind !== "bigint") return Number(number);
  return typeof number === "bigint" ? number : BigInt(Number.isFinite(number) ? Math.trunc(number) : 0);
}

function plus(slot: NumberSlot, number: Choice, step: number | bigint): number | bigint {
  return (number as number) + (inKindOf(slot, step) as number);
}

function mutateNumber(number: Choice, slot: NumberSlot, other: Choice | undefined, dice: Dice): Choice {
  const sign = dice.pick([-1, 1]);
  const isNarrow = slot.kind === "integer" && slot.max - slot.min < 16;
  switch (isNarrow ? 0 : dice.below(6)) {
    case 0:
    case 1:
      if (slot.kind === "bigint") return dice.nextBigInt(slot.min, slot.max);
      if (slot.kind === "integer") return dice.nextInt(slot.min, slot.max);
      return dice.oneIn(2)
        ? Number(number) * 4 * (dice.fraction() - 0.5)
        : plus(slot, number, sign * dice.fraction());
    case 2:
      return plus(slot, number, sign * (1 + dice.below(dice.pick([1, 16]))));
    case 3:
      return plus(
        slot,
        number,
        sign * 2 ** dice.below(Math.min(1000, Math.log2(Number(slot.max) - Number(slot.min)))),
      );
    case 4:
      return inKindOf(
        slot,
        dice.pick([slot.min, slot.max, 0, sign, sign * 2 ** dice.below(54) - dice.below(2)]),
      );
    default:
      return typeof other === typeof number ? (other as Choice) : inKindOf(slot, -Number(number));
  }
}

/** The step from one side of a comparison to the other. Between texts, that of the first characters that differ. */
function stepOf([had, wanted]: Hint): number | bigint {
  if (typeof had === "bigint" && typeof wanted === "bigint") return wanted - had;
  if (typeof had !== "string" || typeof wanted !== "string") return Number(wanted) - Number(had);
  const at = firstUnequal(had, wanted);
  return wanted.charCodeAt(at) - had.charCodeAt(at) || 1;
}

function followHint(choices: Choice[], { slots, hints }: Entry, places: number[], dice: Dice): void {
  const [left, right] = dice.pick(hints);
  const [had, exact] = dice.oneIn(3) ? [right, left] : [left, right];
  // An order is crossed one step past the bound.
  const wanted = typeof exact === "number" && dice.oneIn(3) ? exact + dice.pick([-1, 1]) : exact;
  const holders = places.filter((place) => {
    const choice = choices[place];
    return typeof choice === "string" ? choice.includes(String(had)) : choice === had;
  });
  const place = dice.pick(holders.length > 0 && !dice.oneIn(4) ? holders : places);
  const [choice, slot] = [choices[place] as Choice, slots[place] as Slot];
  if (slot.kind === "text") choices[place] = hintText(choice as string, slot, [had, wanted], dice);
  else if (slot.kind !== "more")
    choices[place] =
      typeof wanted !== "string" && dice.oneIn(2)
        ? inKindOf(slot, wanted)
        : plus(slot, choice, dice.pick([1, 1, 1, -1]) === 1 ? stepOf([had, wanted]) : stepOf([wanted, had]));
}

/** Adds, drops, repeats or borrows elements of arrays. Where there are none, it does so to any run of choices. */
function reshape(choices: Choice[], entry: Entry, other: Entry, dice: Dice): void {
  const someRun = ({ elements, choices: all }: Entry): [number, number] => {
    if (elements.length > 0 && !dice.oneIn(8)) {
      const one = dice.pick(elements);
      const last = dice.oneIn(2) ? one : dice.pick(elements);
      return [Math.min(one[0], last[0]), Math.max(one[1], last[1])];
    }
    const start = dice.below(all.length);
    return [start, start + 1 + dice.below(4)];
  };
  const [start, end] = someRun(entry);
  const gaps = choices.flatMap((choice, place) => (typeof choice === "boolean" ? place : []));
  const gap = gaps.length === 0 ? start : dice.oneIn(3) ? (gaps.at(-1) as number) : dice.pick(gaps);
  const insert = (run: Choice[]): unknown => choices.splice(gap, 0, ...run.slice(0, 10_000));
  const way = dice.below(7);
  if (way === 0) choices.splice(start, end - start);
  else if (way === 1) insert(choices.slice(start, end));
  else if (way === 2) insert(other.choices.slice(...someRun(other)));
  else if (way === 3) choices.length = Math.min(gap, choices.length);
  else if (way === 4) {
    const run = choices.slice(start, end);
    for (let count = 1 + dice.below(8); count > 0; count--) choices.splice(start, 0, ...run.slice(0, 1000));
  } else if (gaps.length > 0) insert([true]);
  else choices.splice(start, end - start, ...other.choices.slice(start, end));
}

/** The choices of an input after a few changes. `other` is another input, to borrow from. */
export function mutate(entry: Entry, other: Entry, dice: Dice): Choice[] {
  const choices = [...entry.choices];
  const places: number[] = [];
  for (const [place, { kind }] of entry.slots.entries()) if (kind !== "more") places.push(place);
  const hasArrays = places.length < choices.length;
  const reshapes = places.length === 0 || (choices.length > 1 && dice.oneIn(hasArrays ? 2 : 8));
  let changes = reshapes && (places.length === 0 || !dice.oneIn(4)) ? 0 : dice.pick([1, 1, 1, 1, 2, 2, 3, 6]);
  for (; changes > 0; changes--) {
    const place = dice.pick(places);
    const [choice, slot] = [choices[place] as Choice, entry.slots[place] as Slot];
    const lent = dice.pick(dice.oneIn(2) ? other.choices : choices);
    if (entry.hints.length > 0 && dice.oneIn(2)) followHint(choices, entry, places, dice);
    else if (slot.kind === "text")
      choices[place] = mutateText(
        choice as string,
        slot,
        String(typeof lent === "string" ? lent : choice),
        dice,
      );
    else if (slot.kind !== "more") choices[place] = mutateNumber(choice, slot, lent, dice);
  }
  // This moves choices away from their slots, so it comes last.
  if (reshapes) reshape(choices, entry, other, dice);
  return choices;
}
