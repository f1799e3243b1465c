using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ReadModels;

namespace AuctionPlatform.Server.Bills;

/// <summary>Charges by period and statements, for the API and the console alike. A bidder gets its own and no other's.</summary>
internal sealed class ChargeService(
    ChargeQueries queries,
    StatementQueries statements,
    AccountCalls accounts,
    ReadModelProgress progress
)
{
    public async Task<Result<Charges>> ListAsync(Caller caller, ChargeQuery query, string? after, int limit)
    {
        query.Period.Check();
        if (query.Bidder is { } bidder)
        {
            // A mistyped id must not pass for a bidder that owes nothing.
            var statement = await StatementAsync(caller, bidder, new(null, 1));
            if (statement.Refused)
            {
                return statement.Refusal;
            }
        }

        var isCurrent = await progress.CatchUpAsync(query.Period);
        return await queries.PageAsync(Narrowed(caller, query), after, limit) with { Stale = !isCurrent };
    }

    /// <summary>A later page of a list that <see cref="ListAsync"/> has begun.</summary>
    public Task<Charges> ReadOnAsync(Caller caller, ChargeQuery query, string after, int limit) =>
        queries.PageAsync(Narrowed(caller, query), after, limit);

    public async Task<Result<Statement>> StatementAsync(Caller caller, string bidder, Paging paging)
    {
        var mayRead = caller.IsStaff || caller.Is(Role.Bidder, bidder);
        if (!mayRead || !Ids.IsValid(bidder))
        {
            return Account.Unknown(Role.Bidder, bidder);
        }

        var isCurrent = await progress.CatchUpAsync();
        var statement = await statements.StatementAsync(bidder, paging) with { Stale = !isCurrent };

        // The bidders of instant rounds have awards but no account.
        return statement.Totals.Count > 0
            ? statement
            : (await accounts.FindAsync(Role.Bidder, bidder)).Map(_ => statement);
    }

    private static ChargeQuery Narrowed(Caller caller, ChargeQuery query) =>
        query with
        {
            Bidder = caller.Viewer ?? query.Bidder,
        };
}
