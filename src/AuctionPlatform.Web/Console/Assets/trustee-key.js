// A trustee's key file, which is the one that `auction trustee` keeps. It is read here and never sent.

import { Fault, fromBase64, hmac, join, sha256, subtle, toBase64, toHex, utf8 } from "./bytes.js";
import { deriveKey, publicKeyOf } from "./envelope.js";

const SECRET_BYTES = 32;
const LARGEST_FILE = 4096;

// WebCrypto takes an Ed25519 seed only inside a PKCS #8 structure (RFC 8410), which starts so.
const PKCS8_START = fromBase64("MC4CAQAwBQYDK2VwBCIEIA==");

export const newKeyFile = (name) => ({ name, secret: toBase64(crypto.getRandomValues(new Uint8Array(SECRET_BYTES))) });

async function parse(file) {
  try {
    const { name, secret } = JSON.parse(await file.slice(0, LARGEST_FILE).text());
    if (typeof name === "string" && fromBase64(secret).length === SECRET_BYTES) return [name, fromBase64(secret)];
  } catch {
    // The sentence below says it.
  }
  throw new Fault(file ? `${file.name} is not a trustee's key file.` : "Choose your key file first.");
}

export async function readKeyFile(file) {
  const [name, secret] = await parse(file);
  const derive = (purpose) => hmac(secret, join(utf8(`auction-trustee/1/${purpose}`), [1]));
  const signing = await subtle.importKey("pkcs8", join(PKCS8_START, await derive("signing")), "Ed25519", true, ["sign"]);
  const { x } = await subtle.exportKey("jwk", signing);
  const verifying = fromBase64(x.replaceAll("-", "+").replaceAll("_", "/"));
  const both = join(verifying, await publicKeyOf(await deriveKey(await derive("decryption"))));
  const checksum = toHex((await sha256(utf8(`${name}\n`), both)).slice(0, 4));
  return {
    publicKey: `${name}+${checksum}+${toBase64(both)}`,
    sign: async (text) => toBase64(new Uint8Array(await subtle.sign("Ed25519", signing, utf8(text)))),
    roundKey: async ({ openedHash, origin }) =>
      deriveKey(await hmac(await derive("rounds"), join(fromBase64(openedHash), utf8(origin)))),
  };
}
