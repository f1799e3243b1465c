// Reads an amount as the node reads one in a plain round. A sealed one never reaches the node, so it is done here.

import { Fault, demand } from "./bytes.js";

const PLACES = 20;
const BEFORE = /([\p{L}\p{Sc}]*\p{Sc}|\p{L}+\.?)?/u.source;
const DIGITS = /([.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?:(?<=[.,])--?|\/[-=])?/u.source; // A whole sum may end in ",-".
const AFTER = /([\p{L}\p{Sc}]+\.?)?/u.source;
const DRESSED = new RegExp(`^\\+? *${BEFORE} *${DIGITS} *${AFTER}$`, "u");
const WITH_POINT = /^(\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[ ']\d{3})+)|[1-9]\d?(?:,\d{2})+,\d{3})(?:\.(\d*))?$/;
const WITH_COMMA = /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ ']\d{3})+))(?:,(\d*))?$/;

const folded = (text) =>
  text
    .replace(/[！-～]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[−–—]/g, "-")
    .replaceAll("’", "'")
    .replace(/[\s\u200e\u200f\u061c]/g, " ")
    .trim();

function meaning(digits, style) {
  const [isMatch, grouped, decimals = ""] = digits.match(style) ?? [];
  if (isMatch === undefined) return null;
  const whole = grouped.replace(/\D/g, "").replace(/^0+/, "") || "0";
  const fraction = decimals.replace(/0+$/, "");
  return fraction ? `${whole}.${fraction}` : whole;
}

function demandWithinLimits(amount) {
  const [whole, fraction = ""] = amount.split(".");
  const significant = (whole + fraction).replace(/^0+/, "").length;
  demand(
    whole.length <= 15 && fraction.length <= PLACES && significant <= 28,
    "A number has at most 15 digits before the point, 20 after it and 28 in all.",
  );
}

// The canonical text of a number with one meaning. `currencies` are the words that may stand beside it.
export function readAmount(typed, what, currencies = []) {
  const [, before = "", digits = "", after = ""] = folded(typed).match(DRESSED) ?? [];
  const meanings = [...new Set([meaning(digits, WITH_POINT), meaning(digits, WITH_COMMA)])].filter(Boolean);
  demand(digits && meanings.length > 0, `${what} must be a plain number such as 12.5.`);
  for (const word of [before, after].map((beside) => beside.replace(/\.$/, "")).filter(Boolean)) {
    const isOwn = currencies.some((currency) => currency.toLowerCase() === word.toLowerCase());
    const allowed = currencies.length > 0 ? `in ${currencies[0]}` : "a plain number such as 12.5";
    demand(isOwn, `${what} must be ${allowed}, and not in ${word}.`);
  }
  if (meanings.length > 1) {
    const [fraction, whole] = meanings.sort((left, right) => left - right);
    const plain = fraction.replace(/\.\d{3}$/, "$&0");
    throw new Fault(`${typed.trim()} could mean ${whole} or ${fraction}. Write ${whole} or ${plain}.`);
  }
  demandWithinLimits(meanings[0]);
  return meanings[0];
}

// A canonical amount as a whole number, for exact comparisons.
export function scaled(amount) {
  const [whole, fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(PLACES, "0"));
}
