using System.Diagnostics;
using System.Diagnostics.Metrics;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.Server.Bills;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Series;
using AuctionPlatform.Server.Trustees;

namespace AuctionPlatform.Server.Rounds;

/// <summary>
/// Running rounds, for the API and the console alike. Each route checks the caller's role first; what a bidder may see
/// of a round is decided behind these methods. Bad input throws <see cref="InvalidAuctionException"/>.
/// </summary>
internal sealed class RoundService(
    IGrainFactory grains,
    InstantRounds instants,
    RoundQueries queries,
    SeriesRoundList ofSeries,
    LargeRounds large,
    BidSender sender,
    WriterPace pace,
    ReadModelProgress progress,
    TrusteeService trustees,
    RoundBillingService billing,
    DatabaseFormat format,
    Clock clock
)
{
    private static readonly Histogram<double> BidDuration = Telemetry.Seconds(
        "auction.bid.duration",
        "Time from a bid's arrival to its durable receipt."
    );

    public async Task<Result<Creation>> CreateAsync(Caller caller, NewRound request, CancellationToken cancel)
    {
        RoundValidation.Check(request);
        var terms = request.ToTerms();
        var tooEarly = format.RefuseBelow(EntryFormat.OfTerms(terms), $"The term {EntryFormat.NewerTerm(terms)}")
            ?? RefuseEarlyBonus(request.Bids?.Select(bid => bid.Bonus));
        if (tooEarly is not null)
        {
            return tooEarly;
        }

        if (SeriesIds.RefuseReserved(request.Id) is { } reserved)
        {
            return reserved;
        }

        var id = request.Id ?? Guid.CreateVersion7().ToString("N");
        if (terms.Reoffers is { } original && await billing.RefuseReofferAsync(id, original, terms.Goods) is { } sold)
        {
            return sold;
        }

        await pace.WaitAsync(rows: 1 + (request.Bids?.Count ?? 0));
        if (request.Bids is { } bids)
        {
            return await instants.RunAsync(id, terms, bids, caller.By, cancel);
        }

        var withKeys = await trustees.WithKeysAsync(terms);
        return withKeys.Refused ? withKeys.Refusal : await Ask(id, round => round.OpenAsync(withKeys.Value, caller.By));
    }

    public async Task<Result<RoundView>> AmendAsync(
        Caller caller,
        string id,
        Amendment amendment,
        string? idempotencyKey
    )
    {
        RoundValidation.Check(amendment);
        var tooEarly = format.RefuseBelow(2, "Amending a round")
            ?? RefuseEarlyBonus(amendment.Invite?.Select(line => line.Bonus));
        if (tooEarly is not null)
        {
            return tooEarly;
        }

        return await Ask(id, round => round.AmendAsync(amendment, idempotencyKey, caller.By));
    }

    public async Task<Page<RoundView>> ListAsync(Caller caller, RoundQuery query, Paging paging)
    {
        query.Period.Check();
        if (query.Mine && caller.Viewer is null)
        {
            throw new InvalidAuctionException(
                "'mine' lists the rounds in which you have bid, so it needs a bidder's key."
            );
        }

        // The projection of an older node does not record who bid.
        var isRecorded = !query.Mine || format.IsAtLeast(2);
        var isCurrent = await progress.CatchUpAsync() && isRecorded;
        var filter = new RoundFilter(caller.Viewer, query.Status, query.Search)
        {
            Period = query.Period,
            Mine = query.Mine,
            Series = query.Series,
        };
        var listing = query.Series is null
            ? queries.ListAsync(filter, paging, clock.Now)
            : ofSeries.ListAsync(filter, paging, clock.Now);
        return await listing with { Stale = !isCurrent };
    }

    public Task<Result<RoundView>> ViewAsync(Caller caller, string id) =>
        ReadAsync(id, caller.Viewer, round => round.ViewAsync(caller.Viewer));

    /// <summary>The same for a bid, which must not queue behind those who download the round.</summary>
    public Task<Result<RoundView>> ViewForBidAsync(Caller caller, string id) =>
        Ask(id, round => round.ViewAsync(caller.Viewer));

    /// <summary>With <paramref name="seen"/>, it is refused if the bid changed after the entry at that index.</summary>
    public Task<Result<Receipt>> BidAsync(
        Caller caller,
        string id,
        NewBid bid,
        string? idempotencyKey,
        int? seen = null
    )
    {
        Validation.CheckNumber(bid.Amount, "The amount");
        return TimeBidAsync(
            id,
            new PlaceBid(caller.Id, bid.Amount, caller.RequiredKey)
            {
                IdempotencyKey = idempotencyKey,
                Seen = seen,
                Capacity = bid.Capacity,
            }
        );
    }

    public async Task<Result<SealingTerms>> SealingTermsAsync(Caller caller, string id)
    {
        if (await PlainDuringUpgradeAsync(caller, id) is { } plain)
        {
            return plain.Map(_ => new SealingTerms(caller.Id));
        }

        return await Ask(id, round => round.SealingTermsAsync(caller.Id));
    }

    public async Task<Result<Receipt>> SealedBidAsync(
        Caller caller,
        string id,
        NewSealedBid bid,
        string? idempotencyKey,
        int? seen
    )
    {
        if (await PlainDuringUpgradeAsync(caller, id) is { } plain)
        {
            return plain.Refusal ?? TrusteeRules.NoTrustees(id);
        }

        return await TimeBidAsync(
            id,
            new PlaceEnvelope(caller.Id, bid.Envelope)
            {
                IdempotencyKey = idempotencyKey,
                Seen = seen,
                Capacity = bid.Capacity,
            }
        );
    }

    public async Task<Result<Receipt>> WithdrawAsync(
        Caller caller,
        string id,
        string? idempotencyKey,
        int? seen = null,
        bool evenIfNone = false
    )
    {
        if (evenIfNone && format.RefuseBelow(3, "A withdrawal with no bid") is { } tooEarly)
        {
            return tooEarly;
        }

        return await sender.SendAsync(
            id,
            new WithdrawBid(caller.Id)
            {
                IdempotencyKey = idempotencyKey,
                Seen = seen,
                EvenIfNone = evenIfNone,
            }
        );
    }

    public Task<Result<Receipt>> StandingBidAsync(Caller caller, string id) =>
        Ask(id, round => round.StandingBidAsync(caller.Id, caller.RequiredKey));

    public async Task<Result<Outcome>> CloseAsync(Caller caller, string id, CancellationToken cancel)
    {
        while (true)
        {
            // Each call waits a few seconds, and a hard partition may need several.
            var outcome = await Ask(id, round => round.CloseAsync(caller.By));
            if (outcome.Refusal?.Code != RoundRules.NotSettled)
            {
                return outcome;
            }

            cancel.ThrowIfCancellationRequested();
        }
    }

    public Task<Result<RoundView>> CancelAsync(Caller caller, string id, string? reason)
    {
        Validation.CheckText(reason ?? "", "The reason");
        var given = string.IsNullOrWhiteSpace(reason) ? "The operator gave no reason." : reason;
        return Ask(id, round => round.CancelAsync(given, caller.By));
    }

    public Task<Result<Outcome>> OutcomeAsync(Caller caller, string id) =>
        ReadAsync(id, caller.Viewer, round => round.OutcomeAsync(caller.Viewer));

    public Task<Result<Page<LoggedEntry>>> EntriesAsync(string id, long? after, int limit)
    {
        var first = (int)Math.Min(after ?? -1, int.MaxValue - 1) + 1;
        return ReadAsync(id, viewer: null, round => round.EntriesAsync(first, limit));
    }

    /// <summary>
    /// During an upgrade a plain round may be on a node that knows no call about sealing, so its view answers instead.
    /// Null if the round itself can be asked.
    /// </summary>
    private async Task<Result<RoundView>?> PlainDuringUpgradeAsync(Caller caller, string id)
    {
        if (format.IsAtLeast(2))
        {
            return null;
        }

        var round = await ViewAsync(caller, id);
        return round.Value?.Trustees is null ? round : null;
    }

    private Refusal? RefuseEarlyBonus(IEnumerable<Exact?>? bonuses) =>
        bonuses?.Any(bonus => bonus is not null) == true ? format.RefuseBelow(3, "A bonus") : null;

    private async Task<Result<Receipt>> TimeBidAsync(string id, BidCommand bid)
    {
        // An older silo would take the bid, and drop its capacity.
        if (bid.Capacity is not null && format.RefuseBelow(3, "A bid with a capacity") is { } tooEarly)
        {
            return tooEarly;
        }

        var started = Stopwatch.GetTimestamp();
        var receipt = await sender.SendAsync(id, bid);
        if (!receipt.Refused)
        {
            BidDuration.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return receipt;
    }

    private async Task<Result<T>> ReadAsync<T>(string id, string? viewer, Func<IRoundGrain, Task<Result<T>>> call)
        where T : class
    {
        await large.BeforeReadingAsync(id, viewer);
        return await Ask(id, call);
    }

    private Task<Result<T>> Ask<T>(string id, Func<IRoundGrain, Task<Result<T>>> call)
        where T : class =>
        Ids.IsValid(id) ? call(grains.Round(id)) : Task.FromResult<Result<T>>(Refusal.UnknownRound(id));
}
