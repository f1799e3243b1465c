// What a bid could come to, and the capacity that a sum of money buys. Numbers are exact: [digits, decimal places].

import { readAmount } from "./typed-number.js";

const field = (id) => document.getElementById(id);
const ten = (power) => 10n ** BigInt(power);

// Null for anything but a number with one meaning.
function typed(id) {
  const text = field(id)?.value ?? "";
  const currency = document.querySelector("#stake [data-weight]")?.dataset.currency;
  try {
    return exact(readAmount(text, id, JSON.parse(field(id).form.dataset.currencies ?? "null") ?? [currency ?? ""]));
  } catch {
    return null;
  }
}

function exact(text) {
  const [whole, fraction = ""] = text.split(/[.,]/);
  return [BigInt(whole + fraction), fraction.length];
}

const times = ([a, aPlaces], [b, bPlaces]) => [a * b, aPlaces + bPlaces];
const isLess = ([a, aPlaces], [b, bPlaces]) => a * ten(bPlaces) < b * ten(aPlaces);

function divide([a, aPlaces], [b, bPlaces], places, roundsUp = false) {
  const divisor = b * ten(aPlaces);
  return [(a * ten(bPlaces + places) + (roundsUp ? divisor - 1n : 0n)) / divisor, places];
}

// Deliveries are billed up to a whole number of units.
const byDelivery = document.querySelector("#stake [data-by-delivery]") !== null;
const paidUnits = (forecast) => (byDelivery ? divide(forecast, [1n, 0], 0, true) : forecast);

function written([units, places], isGrouped = true) {
  const whole = units / ten(places);
  const fraction = places ? `.${String(units % ten(places)).padStart(places, "0")}` : "";
  return (isGrouped ? whole.toLocaleString("en-US") : String(whole)) + fraction;
}

const short = (number, isGrouped) => written(number, isGrouped).replace(/\.0+$|(\.\d*[1-9])0+$/, "$1");

function showStake(note) {
  const { weight: most, quality, units, decimals, currency = "", ceiling, standing } = note.dataset;
  const capacity = typed("capacity");
  const isLimited = capacity !== null && isLess(capacity, exact(most));
  const weight = isLimited ? capacity : exact(most);
  const paidWeight = paidUnits(times(weight, exact(quality)));
  const charge = (price) =>
    `${written(divide(times(price, paidWeight), [1n, 0], Number(decimals), Boolean(ceiling)))} ${currency}`.trim();
  if (field("capacity")) {
    document.querySelector("[data-most]").textContent = short(weight) + units;
    document.querySelector("[data-when]").hidden = isLimited;
  }

  const amount = field("amount").value === "" && standing ? exact(standing) : typed("amount");
  const sum = document.createElement("b");
  sum.textContent = amount && charge(amount);
  const factor = `your bid times ${short(paidWeight)}`;
  if (!ceiling) {
    const parts = amount ? ["At this bid you would owe at most ", sum, "."] : [`You would owe at most ${factor}.`];
    return note.replaceChildren(...parts);
  }
  const top = charge(exact(ceiling));
  if (!amount) return note.replaceChildren(`For so much you would be paid at least ${factor}, and at most ${top}.`);
  note.replaceChildren("For so much you would be paid from ", sum, ` at this bid, up to ${top}.`);
}

function fillInCapacity(spend) {
  const [sum, amount] = [typed("spend"), typed("amount")];
  const isUnread = spend.value.trim() !== "" && !(sum && amount);

  // A sum that is not sent must not be passed over. One that is sent, the node reads.
  spend.setCustomValidity(isUnread && !spend.name ? "Write your bid and this sum as plain numbers, such as 2.50." : "");
  if (isUnread) field("capacity").value = "";
  if (!sum || !amount) return;

  const price = times(amount, exact(spend.dataset.quality));
  const most = exact(spend.dataset.weight);
  const isShort = isLess(sum, times(amount, paidUnits(times(most, exact(spend.dataset.quality)))));
  const spent = byDelivery && isShort ? times(amount, divide(sum, amount, 0)) : sum;
  const capacity = isShort ? divide(spent, price, Number(spend.dataset.places)) : most;

  // A fourth decimal keeps 1.234 from being taken for a thousand.
  field("capacity").value = short(capacity, false).replace(/\.\d{3}$/, "$&0");
}

const note = document.querySelector("#stake [data-weight]");
const spend = field("spend");
field("amount")?.form.addEventListener("input", (event) => {
  if (spend && event.target === field("capacity")) spend.value = "";
  if (spend) fillInCapacity(spend);
  if (note) showStake(note);
});
