// What a trustee does in the browser: make its key, approve a round's terms, and open the round.

import { Fault, ask, demand, offerFile, toBase64 } from "./bytes.js";
import { canSeal, publicKeyOf } from "./envelope.js";
import { readClosing, readTerms, statementOn } from "./signed-log.js";
import { newKeyFile, readKeyFile } from "./trustee-key.js";

const part = (name) => document.querySelector(`[data-trustee=${name}]`);
const form = part("file").form;
const page = form.dataset;
const when = (time) => new Date(time).toLocaleString();

// What this browser has signed for a round. It holds no secret, and is stored before anything is sent.
const memoryOf = (key, terms) => `auction-trustee ${key.publicKey} ${terms.origin}`;
const remember = (key, terms, signed) => localStorage.setItem(memoryOf(key, terms), JSON.stringify(signed));

function recall(key, terms) {
  const { openedHash } = terms;
  const signed = JSON.parse(localStorage.getItem(memoryOf(key, terms))) ?? { openedHash, closesAt: terms.closesAt };
  demand(signed.openedHash === openedHash, "You have approved other terms for this round. Tell the other trustees.");
  return signed;
}

function idIn({ opened: { trustees } }, key) {
  const seat = trustees.keys.indexOf(key.publicKey);
  demand(trustees.ids[seat] === page.trusteeId, "This round does not know you by that key file. Choose your own.");
  return trustees.ids[seat];
}

const post = (fields) => ask(form.action, { method: "POST", body: new URLSearchParams([...new FormData(form), ...fields]) });

async function approve(key) {
  const terms = await readTerms(await ask(`/rounds/${page.round}/terms.json`), page);
  const isOfTerms = !terms.roundKeys.has(idIn(terms, key));
  const signed = recall(key, terms);
  const proposal = terms.proposal?.entry;
  demand(!signed.closing, "You have already opened this round.");
  demand(Date.now() < terms.closesAt, "By this device's clock the deadline has passed.");
  const isAsShown = page.proposal ? String(proposal?.index) === page.proposal : isOfTerms;
  demand(isAsShown, "What this page shows no longer waits for you. Reload it.");

  const proposed = proposal?.closesAt ? Date.parse(proposal.closesAt) : 0;
  remember(key, terms, { ...signed, closesAt: Math.max(signed.closesAt, terms.closesAt, proposed) });
  const roundKey = page.proposal ? "" : toBase64(await publicKeyOf(await key.roundKey(terms)));
  const signature = await key.sign(statementOn(terms, roundKey));
  await post([["signature", signature], ["round-key", roundKey], ["proposal", page.proposal ?? ""]]);
}

async function release(key) {
  const closing = await readClosing(await ask(`/duties/${page.round}/closing.json`), page);
  idIn(closing, key);
  const signed = recall(key, closing);
  const notBefore = Math.max(closing.closedAt, signed.closesAt);
  const timesOut = closing.closedAt + 1000 * closing.opened.trustees.timeoutSeconds;
  demand(Date.now() >= notBefore, `By this device's clock it is too early: you approved bids until ${when(notBefore)}.`);
  demand(Date.now() < timesOut, "By this device's clock the time to open this round is over.");
  const isSame = (signed.closing ?? closing.body) === closing.body;
  demand(isSame, "You have already opened this round with other bids in it. Tell the other trustees and an auditor.");

  remember(key, closing, { ...signed, closing: closing.body });
  const signature = await key.sign(`auction-release/2\n${closing.body}`);
  await post([["signature", signature], ["round-key", toBase64(await key.roundKey(closing))]]);
}

async function attempt(step) {
  part("fault").hidden = true;
  try {
    await step(await readKeyFile(part("file").files[0]));
  } catch (error) {
    part("fault").textContent = error instanceof Fault ? error.message : "No answer came. Try again.";
    part("fault").hidden = false;
  }
}

function answer(event) {
  event.preventDefault();
  return attempt(async (key) => {
    await (page.duty === "release" ? release(key) : approve(key));
    location.assign(`/duties/${page.round}?done=${page.duty === "release" ? "released" : "approved"}`);
  });
}

// Only a file that has been saved and read back can join, so nobody joins with a key that is already lost.
function offerKey() {
  const made = newKeyFile(page.keyName);
  part("make").hidden = false;
  part("make").addEventListener("click", () => offerFile(document.createElement("a"), "trustee.key", made));
  part("file").addEventListener("change", () => {
    part("send").disabled = true;
    attempt((key) => {
      form.elements["public-key"].value = key.publicKey;
      part("send").disabled = false;
    });
  });
}

if (await canSeal()) {
  part("unable").hidden = true;
  if (page.duty) {
    form.addEventListener("submit", answer);
    part("send").disabled = false;
  } else {
    offerKey();
  }
}
