// Checks what the log signed: a round's terms, a receipt, a closing. docs/reference/audit-format.md gives the formats.

import { bytesOfKey, demand, fromBase64, isSigned, sha256, toBase64, toHex, utf8 } from "./bytes.js";

const AMENDABLE = ["closesAt", "title", "description", "invite"];
const NOT_AN_AMENDMENT = ["type", "index", "at"];

const leafHash = (entry) => sha256([0], utf8(entry));
const nodeHash = (left, right) => sha256([1], left, right);

async function openCheckpoint(note, logKey, round) {
  const logName = logKey.split("+")[0];
  const [origin, size, root, blank, ...signatures] = note.split("\n");
  const body = `${origin}\n${size}\n${root}\n`;
  const signature = signatures.find((line) => line.startsWith(`— ${logName} `))?.split(" ")[2];
  const isAuthentic =
    blank === "" && signature && (await isSigned(bytesOfKey(logKey).slice(1), body, fromBase64(signature).slice(4)));
  demand(isAuthentic && origin === `${logName}/${round}`, "The server's answer lacks the log's signature.");
  return { origin, size: Number(size), root, body };
}

// RFC 9162, section 2.1.3.2.
async function demandIncluded({ index, entry, proof }, { size, root }) {
  let [hash, place, last] = [await leafHash(entry), index, size - 1];
  for (const sibling of proof.map(fromBase64)) {
    const isRightChild = place % 2 === 1 || place === last;
    hash = isRightChild ? await nodeHash(sibling, hash) : await nodeHash(hash, sibling);
    while (isRightChild && place % 2 === 0 && place > 0) [place, last] = [place >> 1, last >> 1];
    [place, last] = [place >> 1, last >> 1];
  }
  const isIncluded = index < size && last === 0 && toBase64(hash) === root && JSON.parse(entry).index === index;
  demand(isIncluded, `Entry ${index} is not that of the signed log.`);
}

async function rootOf(entries) {
  let level = await Promise.all(entries.map(leafHash));
  while (level.length > 1) {
    const parents = [];
    for (let left = 0; left < level.length; left += 2) {
      parents.push(level[left + 1] ? nodeHash(level[left], level[left + 1]) : level[left]);
    }
    level = await Promise.all(parents);
  }
  return toBase64(level[0]);
}

async function digestOf(leafHashes) {
  const hash = await sha256(utf8("auction-terms/1"), ...leafHashes);
  return toHex(hash.slice(0, 20)).match(/.{8}/g).join("-");
}

// What a trustee signs to approve the terms with a round key or, with none, the pending proposal.
export const statementOn = ({ origin, openedHash, digest, proposal }, roundKey) =>
  roundKey
    ? `auction-approval/1\n${origin}\n${openedHash}\n${roundKey}\n`
    : `auction-amendment/1\n${origin}\n${digest}\n${proposal.hash}\n`;

async function takeApproval(terms, { trustee, roundKey, signature }) {
  const { ids, keys } = terms.opened.trustees;
  const key = keys[ids.indexOf(trustee)];
  const isDue = roundKey ? !terms.roundKeys.has(trustee) : terms.proposal;
  const isOwn =
    key && isDue && (await isSigned(bytesOfKey(key).slice(0, 32), statementOn(terms, roundKey), fromBase64(signature)));
  demand(isOwn, `The trustee ${trustee} did not sign its approval of these terms.`);
  if (roundKey) terms.roundKeys.set(trustee, roundKey);
  else terms.proposal.approvedBy.add(trustee);
}

const changesOf = (entry) => Object.entries(entry).filter(([field]) => !NOT_AN_AMENDMENT.includes(field));

function demandAmendable(terms, proposed) {
  const isAllowed = changesOf(proposed).every(([field]) => [...AMENDABLE, "round", "reason", "by"].includes(field));
  const isLater = !proposed.closesAt || Date.parse(proposed.closesAt) >= terms.closesAt;
  demand(isAllowed && isLater, "The proposal changes what no amendment may change.");
}

function demandCarried({ proposal, opened }, amended) {
  const isSame = proposal && JSON.stringify(changesOf(proposal.entry)) === JSON.stringify(changesOf(amended));
  demand(isSame && proposal.approvedBy.size >= opened.trustees.threshold, "Too few trustees approved an amendment.");
}

async function foldTerms(origin, texts) {
  const opened = JSON.parse(texts[0]);
  demand(opened.type === "opened" && opened.trustees, "The signed terms name no trustees.");
  const hashes = [await leafHash(texts[0])];
  const terms = {
    origin,
    opened,
    openedHash: toBase64(hashes[0]),
    digest: await digestOf(hashes),
    closesAt: Date.parse(opened.closesAt),
    roundKeys: new Map(),
    proposal: null,
  };
  for (const text of texts.slice(1)) {
    const entry = JSON.parse(text);
    if (entry.type === "approved") {
      await takeApproval(terms, entry);
    } else if (entry.type === "proposed") {
      demandAmendable(terms, entry);
      terms.proposal = { entry, hash: toBase64(await leafHash(text)), approvedBy: new Set() };
    } else if (entry.type === "amended") {
      demandCarried(terms, entry);
      hashes.push(await leafHash(text));
      terms.digest = await digestOf(hashes);
      terms.closesAt = entry.closesAt ? Date.parse(entry.closesAt) : terms.closesAt;
      terms.proposal = null;
    }
  }
  return terms;
}

// The terms of a round with trustees, if they are signed and have the digest that the page shows.
export async function readTerms(signed, { logKey, round, digest }) {
  const checkpoint = await openCheckpoint(signed.checkpoint, logKey, round);
  for (const proven of signed.entries) await demandIncluded(proven, checkpoint);
  const terms = await foldTerms(checkpoint.origin, signed.entries.map((proven) => proven.entry));
  demand(terms.digest === digest, "The round's terms are no longer those on this page. Reload it, and read them.");
  return terms;
}

// The terms in a whole log up to its close, with that close and the text that a release signs.
export async function readClosing({ entries, checkpoint: note }, { logKey, round, digest }) {
  const { origin, size, root, body } = await openCheckpoint(note, logKey, round);
  demand(size === entries.length && root === (await rootOf(entries)), "The bids are not those of the signed log.");
  const terms = await foldTerms(origin, entries);
  const closed = JSON.parse(entries.at(-1));
  const closedAt = Date.parse(closed.at);
  demand(closed.type === "closed" && closedAt >= terms.closesAt, "The log does not close the round at its deadline.");
  demand(terms.digest === digest, "The closed round has other terms than this page shows.");
  return { ...terms, closedAt, body };
}

// The entry of a receipt that the log signed for this bidder.
export async function readReceipt(receipt, { logKey, round, bidder }) {
  const checkpoint = await openCheckpoint(receipt.checkpoint, logKey, round);
  await demandIncluded(receipt, checkpoint);
  const entry = JSON.parse(receipt.entry);
  const isOwn = [entry, receipt].every((part) => part.bidder === bidder && part.round === round);
  demand(isOwn && checkpoint.size === receipt.index + 1, "The receipt is not yours.");
  return entry;
}
