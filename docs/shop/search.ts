// The ads of a shop's search page: draw for each search, and report each click.
import { randomUUID } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import createClient from "openapi-fetch";
import type { components, paths } from "./auction.js";

type Candidate = components["schemas"]["Candidate"];

interface Ad {
  round: string;
  bidder: string;
  slot: string;
}

const SERIES = "search";
const PAGE_BUDGET_MS = Number(process.env.PAGE_BUDGET_MS ?? 200);

const auction = createClient<paths>({
  baseUrl: process.env.AUCTION_URL,
  headers: { Authorization: `Bearer ${process.env.AUCTION_KEY}` },
});

/** The ads for one search. A page with none is better than a slow page, and an ad that is not shown bills nothing. */
async function adsFor(candidates: Candidate[]): Promise<Ad[]> {
  try {
    const { data: round, error } = await auction.POST("/v1/series/{id}/rounds", {
      params: { path: { id: SERIES } },
      body: { candidates },
      signal: AbortSignal.timeout(PAGE_BUDGET_MS),
    });
    if (!round) {
      console.error(`No ads: ${error.detail}`);
      return [];
    }

    const awards = round.outcome?.awards ?? [];
    return awards.flatMap(({ bidder, goods }) => goods.map((slot) => ({ round: round.id, bidder, slot })));
  } catch (failure) {
    console.error(`No ads: ${failure}`);
    return [];
  }
}

/** Bills a click, and gives the amount as exact text. The same id bills nothing more, so it is safe to send again. */
async function reportClick(ad: Ad, clickId: string): Promise<string> {
  const body = { items: [{ id: clickId, round: ad.round, bidder: ad.bidder, quantity: "1" }] };
  for (;;) {
    const reply = await auction.POST("/v1/deliveries", { body }).catch(() => null);
    if (!reply || [429, 502, 503, 504].includes(reply.response.status)) {
      await pause(1000);
      continue;
    }

    const answer = reply.data?.items[0];
    if (!answer?.amount) {
      throw new Error(answer?.detail ?? reply.error?.detail);
    }

    return answer.amount;
  }
}

// Each argument is a candidate with its quality, as in acme=0.8. The first ad gets a click.
const candidates = process.argv.slice(2).map((text) => {
  const [bidder, quality] = text.split("=");
  return { bidder, quality };
});
const ads = await adsFor(candidates);
for (const ad of ads) {
  console.log(`${ad.slot}: ${ad.bidder}`);
}

if (ads.length > 0) {
  console.log(`A click on ${ads[0].bidder} billed ${await reportClick(ads[0], randomUUID())}.`);
}
