// The bid form of a round with trustees. The amount's field has no name, so no browser ever sends it. Nothing is
// kept in the browser's storage either, where a script that is served later could read it.

import { readAmount, scaled } from "./typed-number.js";
import { Fault, ask, demand, offerFile } from "./bytes.js";
import { canSeal, seal } from "./envelope.js";
import { readReceipt, readTerms } from "./signed-log.js";

const FAR = 10n; // An amount this many times above or below the usual one is questioned.

const form = document.getElementById("sealed-bid");
const field = document.getElementById("amount");
const part = (name) => document.querySelector(`[data-sealed=${name}]`);
const page = form.dataset;
const money = (amount) => `${amount} ${page.currency ?? ""}`.trim();

// Under one name for all, a browser would rename the later receipt, and the name would stay with a replaced bid.
const fileOf = (index) => `${page.round}-receipt-${index}.json`;

// The bid that stands, as far as this page knows. It knows the amount only if it placed that bid.
let standing = page.standing ? { index: Number(page.standing) } : null;
let questioned = null; // The amount that it last asked about.
const unanswered = []; // Bids whose reply never came. Sending one again cannot add a second entry.

// The node cannot check a sealed amount, and one that misses the reserve would be void.
function demandReserve(amount, { direction, reserve }) {
  if (direction === "sale") {
    demand(scaled(amount) >= scaled(reserve), `The amount ${amount} is below the reserve of ${reserve}.`);
  } else {
    const above = `The amount ${amount} is above the reserve of ${reserve}, the highest cost accepted.`;
    demand(scaled(amount) <= scaled(reserve), above);
  }
}

function questionFor(amount, reserve) {
  if (standing && !standing.amount) {
    const unknown = `It would replace your bid at entry ${standing.index}, whose amount this page cannot see.`;
    return `Do you mean ${money(amount)}? ${unknown} This bid is not placed.`;
  }
  const usual = standing?.amount ?? reserve;
  if (usual === "0") return `Do you mean ${money(amount)}? There is nothing to compare it with. This bid is not placed.`;
  const isFar = scaled(amount) >= FAR * scaled(usual) || FAR * scaled(amount) <= scaled(usual);
  if (!isFar) return null;
  const name = standing ? "your standing bid" : "the reserve";
  return `Do you mean ${money(amount)}? That is far from ${name}, ${money(usual)}. This bid is not placed.`;
}

// No envelope covers it, so it is read here and held against the receipt.
function typedCapacity() {
  const typed = form.elements.capacity?.value.trim();
  return typed ? readAmount(typed, "The most that you can take") : undefined;
}

async function sealTo(terms, amount) {
  const { ids, keys, threshold, roundKeys: hasRoundKeys } = terms.opened.trustees;
  demand(Date.now() < terms.closesAt, "By this device's clock the deadline has passed.");
  demand(!hasRoundKeys || terms.roundKeys.size === ids.length, "Not every trustee has approved the terms yet.");
  const roundKeys = hasRoundKeys ? ids.map((id) => terms.roundKeys.get(id)) : undefined;
  const panel = { openedHash: terms.openedHash, bidder: page.bidder, keys, threshold, roundKeys };
  return seal(panel, amount, crypto.getRandomValues(new Uint8Array(32)));
}

const isFor = (entry, bid) => entry.envelope === bid.hash && entry.capacity === bid.capacity;

async function send(terms, amount) {
  const capacity = typedCapacity();
  const repeat = unanswered.find((bid) => bid.secrets.amount === amount && bid.capacity === capacity);
  const bid = repeat ?? { ...(await sealTo(terms, amount)), capacity, once: crypto.randomUUID() };
  const body = new URLSearchParams([...new FormData(form), ["envelope", bid.envelope], ["once", bid.once]]);
  if (!repeat) unanswered.push(bid);
  const receipt = await ask(form.action, { method: "POST", body });
  demand(isFor(await readReceipt(receipt, page), bid), "The receipt is not for the bid that was sent.");
  if (!repeat) return showPlaced(receipt, bid);

  // The receipt of a repeat is the first one's, whatever has happened since.
  const state = await lookAgain();
  unanswered.length = 0;
  if (standing?.index !== receipt.index) throw new Fault(`That bid was taken earlier, and no longer stands. ${state}`);
}

async function standingReceipt() {
  try {
    return await ask(`/rounds/${page.round}/standing-bid.json`);
  } catch (error) {
    if (error.code === "bid_not_found") return null;
    throw error;
  }
}

// Asks which bid stands, and says so. If it is one whose reply was lost, this is its receipt.
async function lookAgain() {
  const receipt = await standingReceipt();
  const entry = receipt && (await readReceipt(receipt, page));
  const lost = entry && unanswered.find((bid) => isFor(entry, bid));
  if (lost) {
    showPlaced(receipt, lost);
  } else if (receipt?.index !== standing?.index) {
    showStanding(receipt && { index: receipt.index });
  }
  if (!standing) return "No bid of yours stands now.";
  const kept = standing.amount
    ? `This browser saved its receipt as ${fileOf(standing.index)}.`
    : `This page did not place it. Its receipt, if one was saved, is ${fileOf(standing.index)}.`;
  return `Your bid at entry ${standing.index} stands. ${kept}`;
}

function showStanding(bid) {
  standing = bid;
  document.querySelectorAll("#bid > .notice").forEach((earlier) => earlier.remove());
  document.getElementById("withdrawing").hidden = !bid;
  part("send").textContent = bid ? "Revise bid" : "Place bid";
  part("placed").hidden = !bid?.amount;
}

function showPlaced(receipt, bid) {
  unanswered.splice(unanswered.indexOf(bid), 1);
  showStanding({ index: receipt.index, amount: bid.secrets.amount });
  form.querySelectorAll("[inputmode]").forEach((sent) => (sent.defaultValue = sent.value)); // The page may move on.
  document.querySelectorAll("[name=seen]").forEach((seen) => (seen.value = receipt.index));
  part("amount").textContent = money(standing.amount);
  part("file").textContent = fileOf(receipt.index);
  offerFile(part("receipt"), fileOf(receipt.index), { ...receipt, ...bid.secrets });
}

function show(name, sentence) {
  part(name).hidden = !sentence;
  (part(name).querySelector("span") ?? part(name)).textContent = sentence ?? "";
  if (sentence) part(name).scrollIntoView({ block: "nearest" });
}

// Null if the bid turns out to stand.
async function explain(error) {
  if (error instanceof Fault && error.code !== "bid_changed") return error.message;
  const sent = unanswered.at(-1);
  const state = await lookAgain().catch(() => null);
  if (sent && !unanswered.includes(sent)) return null;
  if (error instanceof Fault) return `${error.message} ${state ?? ""}`;
  const cause = state ? `No answer came. ${state}` : "No answer came, so the bid may or may not stand.";
  return `${cause} Send this bid again: it cannot count twice.`;
}

async function place(event) {
  event.preventDefault();
  show("fault", null);
  show("question", null);
  part("send").disabled = true;
  try {
    const amount = readAmount(field.value, "Your bid", JSON.parse(page.currencies));
    const terms = await readTerms(await ask(`/rounds/${page.round}/terms.json`), page);
    demandReserve(amount, terms.opened);
    const isConfirmed = event.submitter === part("confirm") && amount === questioned;
    const question = isConfirmed ? null : questionFor(amount, terms.opened.reserve);
    questioned = amount;
    if (question) return show("question", question);
    await send(terms, amount);
  } catch (error) {
    show("fault", await explain(error));
  } finally {
    part("send").disabled = false;
  }
}

form.addEventListener("submit", place);
if (await canSeal()) {
  part("unable").hidden = true;
  part("send").disabled = false;
}
