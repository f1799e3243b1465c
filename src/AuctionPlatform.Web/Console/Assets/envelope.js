// Seals a bid with WebCrypto. docs/reference/audit-format.md gives the format, and the library's Sealer makes the same bytes.

import { bytesOfKey, fromBase64, hmac, join, sha256, subtle, toBase64, utf8 } from "./bytes.js";

const PADDED_AMOUNT_BYTES = 36;
const KEM_SUITE = join(utf8("KEM"), [0x00, 0x20]);
const SUITE = join(utf8("HPKE"), [0x00, 0x20, 0x00, 0x01, 0x00, 0x01]);
const BASE_POINT = join([9], new Uint8Array(31));

// WebCrypto takes an X25519 secret only inside a PKCS #8 structure (RFC 8410), which starts so.
const PKCS8_START = fromBase64("MC4CAQAwBQYDK2VuBCIEIA==");

async function hkdf(seed, salt, info, length) {
  const key = await subtle.importKey("raw", seed, "HKDF", false, ["deriveBits"]);
  return new Uint8Array(await subtle.deriveBits({ name: "HKDF", hash: "SHA-256", salt, info }, key, 8 * length));
}

async function encrypt(key, iv, plain) {
  const imported = await subtle.importKey("raw", key, "AES-GCM", false, ["encrypt"]);
  return new Uint8Array(await subtle.encrypt({ name: "AES-GCM", iv }, imported, plain));
}

async function x25519(secret, point) {
  const own = await subtle.importKey("pkcs8", join(PKCS8_START, secret), "X25519", false, ["deriveBits"]);
  // Older Safari agrees on a secret only with a public key that is extractable.
  const other = await subtle.importKey("raw", point, "X25519", true, []);
  return new Uint8Array(await subtle.deriveBits({ name: "X25519", public: other }, own, 256));
}

const extract = (suite, salt, label, material) => hmac(salt, join(utf8("HPKE-v1"), suite, utf8(label), material));

// No output here is longer than one block of HKDF-Expand.
async function expand(suite, key, label, info, length) {
  const block = await hmac(key, join([0, length], utf8("HPKE-v1"), suite, utf8(label), info, [1]));
  return block.slice(0, length);
}

// DeriveKeyPair of RFC 9180: the private key.
export const deriveKey = async (material) =>
  expand(KEM_SUITE, await extract(KEM_SUITE, [], "dkp_prk", material), "sk", [], 32);

export const publicKeyOf = (secret) => x25519(secret, BASE_POINT);

// One message under HPKE (RFC 9180) in base mode, with the ephemeral key that the material gives.
async function hpkeSeal(recipient, material, info, plain) {
  const secret = await deriveKey(material);
  const encapsulated = await publicKeyOf(secret);
  const agreed = await extract(KEM_SUITE, [], "eae_prk", await x25519(secret, recipient));
  const shared = await expand(KEM_SUITE, agreed, "shared_secret", join(encapsulated, recipient), 32);
  const context = join([0], await extract(SUITE, [], "psk_id_hash", []), await extract(SUITE, [], "info_hash", info));
  const schedule = await extract(SUITE, shared, "secret", []);
  const key = await expand(SUITE, schedule, "key", context, 16);
  const nonce = await expand(SUITE, schedule, "base_nonce", context, 12);
  return join(encapsulated, await encrypt(key, nonce, plain));
}

// In the field of AES, with masks in place of branches.
function multiply(left, right) {
  let product = 0;
  for (let bit = 0; bit < 8; bit++) {
    product ^= left & -((right >> bit) & 1);
    left = (left << 1) ^ (0x11b & -(left >> 7));
  }
  return product;
}

function shareAt(point, seed, coefficients) {
  const share = seed.slice();
  let power = 1;
  for (let start = 0; start < coefficients.length; start += seed.length) {
    power = multiply(power, point);
    share.forEach((_, place) => (share[place] ^= multiply(coefficients[start + place], power)));
  }
  return share;
}

export async function canSeal() {
  try {
    await x25519(BASE_POINT, BASE_POINT);
    await subtle.generateKey("Ed25519", false, ["sign", "verify"]);
    return true;
  } catch {
    return false;
  }
}

// `openedHash` is the base64 leaf hash of the round's first entry, and `amount` is canonical text.
export async function seal({ openedHash, bidder, keys, threshold, roundKeys }, amount, seed) {
  const label = utf8(roundKeys ? "auction-envelope/2" : "auction-envelope/1");
  const recipients = roundKeys?.map(fromBase64) ?? keys.map((key) => bytesOfKey(key).slice(32));
  const binding = await sha256(label, fromBase64(openedHash), utf8(bidder));
  const ephemeralsStart = 48 + 32 * (threshold - 1);
  const derived = await hkdf(seed, binding, label, ephemeralsStart + 32 * keys.length);
  const salt = derived.slice(0, 32);
  const padded = new Uint8Array(PADDED_AMOUNT_BYTES);
  padded.set(utf8(amount));

  const parts = [await sha256(salt, utf8(amount)), await encrypt(derived.slice(32, 48), new Uint8Array(12), padded)];
  for (const [seat, recipient] of recipients.entries()) {
    const info = join(binding, [seat + 1]);
    const share = shareAt(seat + 1, seed, derived.slice(48, ephemeralsStart));
    const material = derived.slice(ephemeralsStart + 32 * seat, ephemeralsStart + 32 * (seat + 1));
    parts.push(await hpkeSeal(recipient, material, info, share), await sha256(info, share));
  }

  const envelope = join(...parts);
  return {
    envelope: toBase64(envelope),
    hash: toBase64(await sha256(envelope)),
    secrets: { amount, salt: toBase64(salt), seed: toBase64(seed) },
  };
}
