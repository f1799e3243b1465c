using AuctionPlatform.Client;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;
using AuctionPlatform.Web.Health;

namespace AuctionPlatform.Web.OpenApi;

/// <summary>Every route of the API, under its tag. A test fails for a route that is mapped and missing here.</summary>
internal static class Operations
{
    private static readonly Parameter After = new("after", typeof(string), "The `next` of the page before.");
    private static readonly Parameter Limit = new(
        "limit",
        typeof(int),
        $"The most items to return: 100 unless given, and never more than {Limits.PageItems}."
    );
    private static readonly Parameter Order = new("order", typeof(string), "`oldest` (the default) or `newest` first.");
    private static readonly Parameter Idempotency = new(
        "Idempotency-Key",
        typeof(string),
        "A random text of 16 characters or more. A repeat of a request that succeeded gets the first reply, and changes nothing.",
        "header"
    );

    private static readonly string[] OfRound = ["round_not_found", "round_damaged"];
    private static readonly string[] OfOutcome = ["round_not_settled", "round_cancelled", .. OfRound];
    private static readonly string[] OfTurn =
    [
        "round_not_open",
        "round_closed",
        "round_cancelled",
        "too_many_bids",
        "idempotency_key_reused",
        .. OfRound,
    ];
    private static readonly string[] OfBidder = ["bidder_not_found", "bidder_damaged"];

    public static (string Tag, Operation[] Operations)[] ByTag =>
        [("Rounds", Rounds), ("Bids", Bids), ("Audit", Audit), ("Accounts", Accounts), ("Feed", Feed), ("Node", Node)];

    private static Operation[] Rounds =>
        [
            new(
                "POST /v1/rounds",
                "createRound",
                "Create a round",
                "With `bids` it is an instant round, settled in this reply. Give an `id` to make the call safe to repeat."
            )
            {
                Request = typeof(NewRound),
                Replies =
                [
                    new(201, "The new round.", typeof(RoundView)),
                    new(200, "This very round existed.", typeof(RoundView)),
                ],
                Problems = ["round_exists", "round_damaged", "deadline_passed"],
            },
            new(
                "GET /v1/rounds",
                "listRounds",
                "List rounds",
                "A bidder sees the rounds with no roster, and those whose roster names it."
            )
            {
                Parameters =
                [
                    new("status", typeof(RoundStatus), "Only rounds that stand so."),
                    new("search", typeof(string), "Text in the id or title."),
                    Order,
                    After,
                    Limit,
                ],
                Replies = [new(200, "A page.", typeof(Page<RoundView>))],
            },
            new("GET /v1/rounds/{id}", "getRound", "Show a round")
            {
                Parameters = [new("at", typeof(int), "Show it as it stood after this many entries.")],
                Replies = [new(200, "The round.", typeof(RoundView))],
                Problems = OfRound,
            },
            new(
                "POST /v1/rounds/{id}/close",
                "closeRound",
                "Close and settle a round",
                "Every call gives the same outcome. With fewer than `minBids` the round is cancelled."
            )
            {
                Replies = [new(200, "The outcome.", typeof(Outcome))],
                Problems = ["round_cancelled", .. OfRound],
            },
            new(
                "POST /v1/rounds/{id}/cancel",
                "cancelRound",
                "Cancel a round",
                "Before close only. Its bids are never opened."
            )
            {
                Request = typeof(Cancellation),
                Replies = [new(200, "The cancelled round.", typeof(RoundView), "CancelledRound")],
                Problems = ["round_closed", "round_cancelled", .. OfRound],
            },
            new(
                "GET /v1/rounds/{id}/outcome",
                "getOutcome",
                "Show a round's outcome",
                "Under private disclosure a bidder gets no totals, and no money but its own."
            )
            {
                Replies = [new(200, "The outcome.", typeof(Outcome))],
                Problems = OfOutcome,
            },
            new("POST /v1/rounds/{id}/preview", "previewRound", "Preview the bundles for a number of bidders")
            {
                Request = typeof(PreviewRequest),
                Replies = [new(200, "The bundles.", typeof(Partition))],
                Problems = ["needs_weights", .. OfRound],
            },
            new("POST /v1/solve", "solve", "Settle an auction without storing it")
            {
                Request = typeof(Auction),
                Replies = [new(200, "The outcome.", typeof(Outcome))],
            },
        ];

    private static Operation[] Bids =>
        [
            new(
                "POST /v1/rounds/{id}/bids",
                "placeBid",
                "Place or replace your bid",
                "The reply comes once the bid is durable. Keep the receipt: it is your proof."
            )
            {
                Parameters = [Idempotency],
                Request = typeof(NewBid),
                Replies = [new(201, "The receipt.", typeof(Receipt))],
                Problems = ["misses_reserve", "round_full", .. OfTurn],
            },
            new("GET /v1/rounds/{id}/bids/mine", "getMyBid", "Show your standing bid")
            {
                Replies = [new(200, "Its receipt.", typeof(Receipt))],
                Problems = ["bid_not_found", .. OfRound],
            },
            new("DELETE /v1/rounds/{id}/bids/mine", "withdrawBid", "Withdraw your standing bid")
            {
                Parameters = [Idempotency],
                Replies = [new(200, "The withdrawal's receipt.", typeof(Receipt), "Withdrawal")],
                Problems = ["bid_not_found", .. OfTurn],
            },
        ];

    private static Operation[] Audit =>
        [
            new("GET /v1/rounds/{id}/events", "listEntries", "List a round's log")
            {
                Parameters = [After, Limit],
                Replies = [new(200, "A page.", typeof(Page<LoggedEntry>))],
                Problems = OfRound,
            },
            new(
                "GET /v1/rounds/{id}/audit",
                "getAuditBundle",
                "Export a finished round",
                "Under private disclosure a bidder's copy opens its own bid and payment alone."
            )
            {
                Replies = [new(200, "The bundle, for `auction verify`.", typeof(AuditBundle))],
                Problems = ["round_not_settled", .. OfRound],
            },
            new(
                "POST /v1/rounds/{id}/replay",
                "replayRound",
                "Compute a settled round again",
                "From its entries, perhaps on other terms. It stores nothing."
            )
            {
                Request = typeof(WhatIf),
                Replies = [new(200, "The outcome, and whether it is the recorded one.", typeof(Replay))],
                Problems = OfOutcome,
            },
            new("GET /v1/log-key", "getLogKey", "Show the key that verifies receipts and bundles")
            {
                Replies = [new(200, "The key.", typeof(string), "LogKey", "text/plain")],
            },
        ];

    private static Operation[] Accounts =>
        [
            new("POST /v1/bidders", "createBidder", "Register a bidder")
            {
                Parameters = [Idempotency],
                Request = typeof(NewAccount),
                Replies =
                [
                    new(201, "The bidder, with its key, which is shown once.", typeof(AccountView), "AccountWithKey"),
                ],
                Problems = ["bidder_exists", "bidder_damaged"],
            },
            new("GET /v1/bidders", "listBidders", "List bidders")
            {
                Parameters = [After, Limit],
                Replies = [new(200, "A page, in order of id.", typeof(Page<AccountView>))],
            },
            new(
                "POST /v1/bidders/{id}/key",
                "rotateKey",
                "Replace a bidder's key",
                "The old key ends on every node within 2 s."
            )
            {
                Replies = [new(200, "The bidder, with its new key.", typeof(AccountView), "AccountWithKey")],
                Problems = OfBidder,
            },
            new(
                "POST /v1/bidders/{id}/suspend",
                "suspendBidder",
                "Suspend a bidder",
                "Its key is refused on every node within 2 s. Its standing bids stay."
            )
            {
                Replies = [new(200, "The bidder.", typeof(AccountView), "SuspendedAccount")],
                Problems = OfBidder,
            },
            new("POST /v1/bidders/{id}/resume", "resumeBidder", "End a suspension")
            {
                Replies = [new(200, "The bidder.", typeof(AccountView))],
                Problems = OfBidder,
            },
            new(
                "GET /v1/bidders/{id}/statement",
                "getStatement",
                "List a bidder's awards and charges",
                "A bidder may read its own alone."
            )
            {
                Parameters = [Order, After, Limit],
                Replies = [new(200, "A page of awards, and the totals of all.", typeof(Statement))],
                Problems = OfBidder,
            },
            new("POST /v1/auditors", "createAuditor", "Register an auditor", "Its key reads all and writes nothing.")
            {
                Parameters = [Idempotency],
                Request = typeof(NewAccount),
                Replies =
                [
                    new(201, "The auditor, with its key, which is shown once.", typeof(AccountView), "AuditorWithKey"),
                ],
                Problems = ["auditor_exists", "idempotency_key_reused", "auditor_damaged"],
            },
            new("GET /v1/auditors", "listAuditors", "List auditors")
            {
                Parameters = [After, Limit],
                Replies = [new(200, "A page, in order of id.", typeof(Page<AccountView>))],
            },
            new("DELETE /v1/auditors/{id}", "deleteAuditor", "Remove an auditor")
            {
                Replies = [new(204, "Its key has ended.")],
                Problems = ["auditor_not_found", "auditor_damaged"],
            },
        ];

    private static Operation[] Feed =>
        [
            new(
                "GET /v1/feed",
                "followFeed",
                "Follow the feed",
                "Server-sent events without end, from now unless a position is given. Each one's data is a FeedItem."
            )
            {
                Parameters =
                [
                    new("after", typeof(string), "Start after this item's id; 0 for all."),
                    new("Last-Event-ID", typeof(string), "The same, and it wins.", "header"),
                ],
                Replies = [new(200, "The stream.", typeof(string), "Feed", "text/event-stream")],
            },
            new(
                "POST /v1/webhooks",
                "createWebhook",
                "Have the feed pushed to a URL",
                "From now on, in order, and at least once."
            )
            {
                Parameters = [Idempotency],
                Request = typeof(NewWebhook),
                Replies = [new(201, "The webhook, with its secret, which is shown once.", typeof(WebhookView))],
                Problems = ["internal_destination", "too_many_webhooks", "idempotency_key_reused", "webhooks_damaged"],
            },
            new("GET /v1/webhooks", "listWebhooks", "List webhooks, with the state of their deliveries")
            {
                Parameters = [After, Limit],
                Replies = [new(200, "A page, in order of id.", typeof(Page<WebhookView>))],
                Problems = ["webhooks_damaged"],
            },
            new("DELETE /v1/webhooks/{id}", "deleteWebhook", "Remove a webhook")
            {
                Parameters = [Idempotency],
                Replies = [new(204, "It is sent nothing more.")],
                Problems = ["webhook_not_found", "webhooks_damaged"],
            },
        ];

    private static Operation[] Node =>
        [
            new("GET /health/live", "getLiveness", "Whether the process answers")
            {
                Replies = [new(200, "It does.", typeof(IReadOnlyDictionary<string, string>), "Liveness")],
            },
            new("GET /health/ready", "getReadiness", "Whether the node can take bids")
            {
                Replies = [new(200, "It can.", typeof(Readiness))],
                Problems = ["not_ready"],
            },
            new("GET /metrics", "getMetrics", "Scrape the node's metrics")
            {
                Replies = [new(200, "Prometheus text.", typeof(string), "Metrics", "text/plain")],
            },
            new("GET /openapi/v1.json", "getOpenApi", "This document")
            {
                Replies = [new(200, "OpenAPI 3.1.", typeof(object), "OpenApi")],
            },
        ];
}
