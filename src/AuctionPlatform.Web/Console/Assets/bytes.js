// Bytes, hashes and signatures, for the scripts that seal bids and open rounds.

export const { subtle } = crypto;
export const utf8 = (text) => new TextEncoder().encode(text);
export const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
export const toBase64 = (bytes) => btoa(String.fromCharCode(...bytes));
export const toHex = (bytes) => [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
export const sha256 = async (...parts) => new Uint8Array(await subtle.digest("SHA-256", join(...parts)));

// A sentence for the person at the page. Any other error means that no answer came.
export class Fault extends Error {}

export function demand(holds, otherwise) {
  if (!holds) throw new Fault(otherwise);
}

export function join(...parts) {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let start = 0;
  for (const part of parts) {
    joined.set(part, start);
    start += part.length;
  }
  return joined;
}

export async function hmac(key, message) {
  // WebCrypto refuses an empty key. HMAC pads a key with zeros, so zeros mean the same.
  const bytes = key.length ? key : new Uint8Array(32);
  const imported = await subtle.importKey("raw", bytes, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  return new Uint8Array(await subtle.sign("HMAC", imported, message));
}

// A log's or a trustee's key reads NAME+CHECKSUM+base64, and base64 may itself hold a plus sign.
export const bytesOfKey = (text) => fromBase64(text.split("+").slice(2).join("+"));

export async function isSigned(publicKey, text, signature) {
  const key = await subtle.importKey("raw", publicKey, "Ed25519", false, ["verify"]);
  return subtle.verify("Ed25519", key, signature, utf8(text));
}

export function offerFile(link, name, value) {
  link.href = URL.createObjectURL(new Blob([JSON.stringify(value, null, 2)], { type: "application/json" }));
  link.download = name;
  link.click();
}

// The JSON of a reply, or its refusal as a Fault.
export async function ask(url, options) {
  const reply = await fetch(url, options);
  // The node, or a proxy before it, may have failed after it had stored what was sent.
  if (reply.status >= 500) throw new Error("The request's fate is unknown.");
  const isJson = reply.headers.get("Content-Type")?.includes("json");
  demand(isJson, "That was not taken. Reload the page, and sign in again if it asks.");
  const answer = await reply.json();
  if (!reply.ok) throw Object.assign(new Fault(answer.detail), { code: answer.code });
  return answer;
}
