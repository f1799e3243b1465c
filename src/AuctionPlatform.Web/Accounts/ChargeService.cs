using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Storage.ReadModels;
using AuctionPlatform.Web.Access;

namespace AuctionPlatform.Web.Accounts;

/// <summary>Charges by period, for the API and the console alike. A bidder gets its own and no other's.</summary>
internal sealed class ChargeService(ChargeQueries queries, AccountService accounts, ReadModelProgress progress)
{
    public async Task<Result<Charges>> ListAsync(Caller caller, ChargeQuery query, string? after, int limit)
    {
        query.Period.Check();
        if (query.Bidder is { } bidder)
        {
            // A mistyped id must not pass for a bidder that owes nothing.
            var statement = await accounts.StatementAsync(caller, bidder, new(null, 1));
            if (statement.Refused)
            {
                return statement.Refusal;
            }
        }

        var isCurrent = await progress.CatchUpAsync();
        return await queries.PageAsync(Narrowed(caller, query), after, limit) with { Stale = !isCurrent };
    }

    /// <summary>A later page of a list that <see cref="ListAsync"/> has begun.</summary>
    public Task<Charges> ReadOnAsync(Caller caller, ChargeQuery query, string after, int limit) =>
        queries.PageAsync(Narrowed(caller, query), after, limit);

    public Task<List<BidderTotal>> ByBidderAsync(Caller caller, ChargeQuery query, int limit) =>
        queries.ByBidderAsync(Narrowed(caller, query), limit);

    private static ChargeQuery Narrowed(Caller caller, ChargeQuery query) =>
        query with
        {
            Bidder = caller.Viewer ?? query.Bidder,
        };
}
