// The bid form of a round with trustees. The amount's field has no name, so no browser ever sends it. Nothing is
// kept in the browser's storage either, where a script that is served later could read it.

import { canSeal, seal } from "./envelope.js";

const FAR = 10n; // An amount this many times above or below the usual one is questioned.
const PLACES = 20;

const form = document.getElementById("sealed-bid");
const field = document.getElementById("amount");
const part = (name) => document.querySelector(`[data-sealed=${name}]`);
const { openedHash, bidder, keys, threshold, reserve, direction, round, currency = "" } = form.dataset;
const terms = { openedHash, bidder, keys: keys.split(" "), threshold: Number(threshold) };
const money = (amount) => `${amount} ${currency}`.trim();

let standing = null; // The amount that this page placed.
let questioned = null; // The amount that it last asked about.
let unanswered = null; // A bid whose reply never came. Sending it again cannot add a second entry.

class Fault extends Error {}

function canonical(typed) {
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(typed)) {
    throw new Fault(`${typed} has two meanings. Write it with no thousands separator, or add a 0 to its decimals.`);
  }
  if (!/^(\d+|\d*[.,]\d+)$/.test(typed)) throw new Fault("Write your bid as a number, such as 2.50.");
  const [digits, decimals = ""] = typed.split(/[.,]/);
  const whole = digits.replace(/^0+/, "");
  const fraction = decimals.replace(/0+$/, "");
  const significant = (whole + fraction).replace(/^0+/, "").length;
  if (whole.length > 15 || fraction.length > PLACES || significant > 28) {
    throw new Fault("A bid has at most 15 digits before the point, 20 after it and 28 in all.");
  }
  return `${whole || "0"}${fraction ? "." : ""}${fraction}`;
}

function scaled(amount) {
  const [whole, fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(PLACES, "0"));
}

// The node cannot check a sealed amount, and one that misses the reserve would be void.
function requireReserve(amount) {
  if (direction === "Sale" && scaled(amount) < scaled(reserve)) {
    throw new Fault(`The amount ${amount} is below the reserve of ${reserve}.`);
  }
  if (direction !== "Sale" && scaled(amount) > scaled(reserve)) {
    throw new Fault(`The amount ${amount} is above the reserve of ${reserve}, the highest cost accepted.`);
  }
}

function questionFor(amount) {
  const usual = standing ?? reserve;
  const isFar = scaled(amount) >= FAR * scaled(usual) || FAR * scaled(amount) <= scaled(usual);
  if (usual === "0" || !isFar || amount === questioned) return null;
  const name = standing ? "your standing bid" : "the reserve";
  return `Do you mean ${money(amount)}? That is far from ${name}, ${money(usual)}. This bid is not placed.`;
}

// No envelope covers it, so it is read here and held against the receipt.
function typedCapacity() {
  const typed = form.elements.capacity?.value.trim();
  if (!typed) return undefined;
  try {
    return canonical(typed);
  } catch {
    throw new Fault("Write the most that you can take as a plain number, such as 1200, or leave it empty.");
  }
}

async function send(amount) {
  const capacity = typedCapacity();
  if (unanswered?.secrets.amount !== amount || unanswered.capacity !== capacity) {
    const sealed = await seal(terms, amount, crypto.getRandomValues(new Uint8Array(32)));
    unanswered = { ...sealed, capacity, once: crypto.randomUUID() };
  }
  const { envelope, hash, secrets, once } = unanswered;
  const body = new URLSearchParams([...new FormData(form), ["envelope", envelope], ["once", once]]);
  const reply = await fetch(form.action, { method: "POST", body });
  // The node, or a proxy before it, may have failed after the bid was stored.
  if (reply.status >= 500) throw new Error("The bid's fate is unknown.");
  if (!reply.headers.get("Content-Type")?.includes("json")) {
    throw new Fault("The bid was not taken. Reload the page, and sign in again if it asks.");
  }
  const answer = await reply.json();
  if (!reply.ok) throw new Fault(answer.detail);
  const entry = JSON.parse(answer.entry);
  if (entry.envelope !== hash || entry.capacity !== capacity) {
    throw new Fault("The receipt is not for the bid that was sent.");
  }
  unanswered = null;
  return { ...answer, ...secrets };
}

function showPlaced(receipt) {
  standing = receipt.amount;
  form.querySelectorAll("[inputmode]").forEach((sent) => (sent.defaultValue = sent.value)); // The page may move on.
  document.querySelectorAll("[name=seen]").forEach((seen) => (seen.value = receipt.index));
  document.querySelectorAll("#bid > .notice").forEach((earlier) => earlier.remove());
  document.getElementById("withdrawing").hidden = false;
  part("amount").textContent = money(receipt.amount);
  part("send").textContent = "Revise bid";
  part("placed").hidden = false;

  const link = part("receipt");
  link.href = URL.createObjectURL(new Blob([JSON.stringify(receipt, null, 2)], { type: "application/json" }));
  // Under one name for all, a browser would rename the later receipt, and the name would stay with a replaced bid.
  link.download = `${round}-receipt-${receipt.index}.json`;
  part("file").textContent = link.download;
  link.click();
}

function show(name, sentence) {
  part(name).hidden = !sentence;
  (part(name).querySelector("span") ?? part(name)).textContent = sentence ?? "";
}

async function place(event) {
  event.preventDefault();
  show("fault", null);
  show("question", null);
  part("send").disabled = true;
  try {
    const amount = canonical(field.value.trim());
    requireReserve(amount);
    if (event.submitter !== part("confirm")) questioned = null;
    const question = questionFor(amount);
    if (question) {
      questioned = amount;
      return show("question", question);
    }
    showPlaced(await send(amount));
  } catch (error) {
    const lost = "No answer came, so the bid may or may not stand. Send it again: it cannot count twice.";
    show("fault", error instanceof Fault ? error.message : lost);
  } finally {
    part("send").disabled = false;
  }
}

form.addEventListener("submit", place);
if (await canSeal()) {
  part("unable").hidden = true;
  part("send").disabled = false;
}
