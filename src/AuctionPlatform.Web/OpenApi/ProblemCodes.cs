namespace AuctionPlatform.Web.OpenApi;

/// <summary>The status and meaning of each problem that an operation can give.</summary>
internal static class ProblemCodes
{
    public static IReadOnlyDictionary<string, (int Status, string Meaning)> All { get; } =
        new Dictionary<string, (int, string)>
        {
            ["bad_input"] = (400, "A field, parameter or header is wrong."),
            ["missing_key"] = (401, "There is no bearer key."),
            ["invalid_key"] = (401, "The key is unknown, replaced or removed."),
            ["wrong_role"] = (403, "The key's role may not do this."),
            ["suspended"] = (403, "The bidder is suspended."),
            ["round_not_found"] = (404, "There is no such round, or its roster leaves you out."),
            ["bid_not_found"] = (404, "You have no standing bid in the round."),
            ["bidder_not_found"] = (404, "There is no such bidder, or it is not you."),
            ["auditor_not_found"] = (404, "There is no such auditor."),
            ["webhook_not_found"] = (404, "There is no such webhook."),
            ["round_exists"] = (409, "The id belongs to a round with other terms or bids."),
            ["bidder_exists"] = (409, "The id belongs to a bidder."),
            ["auditor_exists"] = (409, "The id belongs to an auditor."),
            ["round_not_open"] = (409, "The round is scheduled, and has not opened."),
            ["round_closed"] = (409, "The round is closed, or past its deadline."),
            ["round_cancelled"] = (409, "The round was cancelled."),
            ["round_not_settled"] = (409, "The round has no outcome yet."),
            ["round_damaged"] = (409, "The round's stored log was changed."),
            ["bidder_damaged"] = (409, "The bidder's stored log was changed."),
            ["auditor_damaged"] = (409, "The auditor's stored log was changed."),
            ["webhooks_damaged"] = (409, "The stored log of the webhooks was changed."),
            ["request_too_large"] = (413, "The body is past the limit."),
            ["past_limit"] = (413, "There are too many goods or bidders."),
            ["misses_reserve"] = (422, "The amount misses the reserve."),
            ["deadline_passed"] = (422, "The new round's closesAt has passed."),
            ["round_full"] = (422, "The round has as many bidders as it may."),
            ["too_many_bids"] = (422, "You have made as many bids and withdrawals in the round as you may."),
            ["idempotency_key_reused"] = (422, "The Idempotency-Key was used for a different request."),
            ["needs_weights"] = (422, "Under nash-personal, the roster lacks the weights of that many bidders."),
            ["internal_destination"] = (422, "The URL is internal, and the operator has not allowed its network."),
            ["too_many_webhooks"] = (422, "There are as many webhooks as there may be."),
            ["rate_limited"] = (429, "The key is sending too fast."),
            ["overloaded"] = (503, "The node is full. Nothing was stored."),
            ["unavailable"] = (
                503,
                "A silo or the database is busy or away. A write may or may not have taken effect."
            ),
            ["not_ready"] = (503, "The node is starting, draining, or cut off from its cluster or database."),
        };
}
