using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.EventStore.ReadModels;
using AuctionPlatform.EventStore.Series;
using AuctionPlatform.Server.Accounts;
using AuctionPlatform.Server.ReadModels;
using AuctionPlatform.Server.Rounds;

namespace AuctionPlatform.Server.Series;

/// <summary>The reply to a request for a series. <see cref="IsNew"/> is false when the same request had already made it.</summary>
internal sealed record SeriesCreation(SeriesView Series, bool IsNew);

/// <summary>
/// Running series, for the API and the console alike. Each route checks the caller's role first; what a bidder may see
/// is decided behind these methods. Bad input throws <see cref="InvalidAuctionException"/>.
/// </summary>
internal sealed class SeriesService(
    IGrainFactory grains,
    SeriesServices services,
    SeriesQueries queries,
    DrawRounds drawRounds,
    RoundService rounds,
    AccountCalls accounts,
    ReadModelProgress progress,
    WriterPace pace,
    DatabaseFormat format,
    LogSigner signer
)
{
    private const int ViewsAtOnce = 32;

    // A page of the list ends early once its goods and lines of rosters come to so many.
    private const int ItemsInPage = 10_000;

    private static readonly Refusal KeyReused = ErrorCodes.IdempotencyKeyReused.Refuse(
        "This Idempotency-Key was already used in this series: for another bid or action, or by another key of your account."
    );

    public async Task<Result<SeriesCreation>> CreateAsync(Caller caller, NewSeries request)
    {
        var id = request.Id ?? Guid.CreateVersion7().ToString("N");
        var now = services.Clock.Now;
        var created = SeriesRules.Create(id, request, now);
        if ((created.Refusal ?? format.RefuseBelow(3, "A series")) is { } refusal)
        {
            return refusal;
        }

        Timetable.Check(created.Value!.Schedule, now);
        if (services.Streams.Journal.IsFull)
        {
            return Refusals.Busy;
        }

        // It needs no grain: the fence on a new stream settles any race.
        using var writer = SeriesWriter.Begin(services.Streams, created.Value with { By = caller.By });
        return await writer.CommitAsync(Timetable.Next(writer.State)) switch
        {
            Commit.Stored => new SeriesCreation(SeriesCommit.ViewOf(writer.State), IsNew: true),
            Commit.Conflict => await RepeatAsync(caller, created.Value),
            _ => Refusals.NotConfirmed,
        };
    }

    public async Task<Result<SeriesView>> ViewAsync(Caller caller, string id)
    {
        var answer = await RunAsync(id, new ViewSeries { Viewer = caller.Viewer });
        if (answer.Refused)
        {
            return answer.Refusal;
        }

        var seat = answer.Value.Seat;
        var view = answer.Value.View! with { BidVoided = seat?.IsVoided == true ? true : null };
        return seat?.Standing?.Budget is { } budget
            ? await ReadAsync<SeriesView>(id, async () =>
                view with
                {
                    Spending = await services.Spending.OfAsync(view, caller.Id, budget, services.Clock.Now),
                }
            )
            : view;
    }

    /// <summary>In order of id. One that is damaged is left out, so that it cannot stop the list.</summary>
    public async Task<Result<Page<SeriesView>>> ListAsync(Caller caller, string? after, int limit)
    {
        if (!format.IsAtLeast(3))
        {
            return new Page<SeriesView>([], null);
        }

        var isCurrent = await progress.CatchUpAsync();
        List<SeriesView> shown = [];
        var items = 0;
        while (await queries.IdsAsync(after, ViewsAtOnce) is [.., var last] ids)
        {
            var views = await Task.WhenAll(ids.Select(id => ViewAsync(caller, id)));
            if (Array.Find(views, view => view.Refusal?.Kind == RefusalKind.Unavailable)?.Refusal is { } away)
            {
                return away;
            }

            foreach (var view in views.Select(found => found.Value).OfType<SeriesView>())
            {
                if (shown.Count == limit || items >= ItemsInPage)
                {
                    return new Page<SeriesView>(shown, shown[^1].Id) { Stale = !isCurrent };
                }

                shown.Add(view);
                items += view.Goods.Count + (view.Roster?.Count ?? 0);
            }

            after = last;
        }

        return new Page<SeriesView>(shown, null) { Stale = !isCurrent };
    }

    public Task<Result<SeriesView>> AmendAsync(
        Caller caller,
        string id,
        SeriesAmendment amendment,
        string? idempotencyKey
    )
    {
        if (amendment with { Reason = null } == new SeriesAmendment())
        {
            throw new InvalidAuctionException("The amendment changes nothing. Give a new term, roster or schedule.");
        }

        if (amendment.Mechanism is { } mechanism)
        {
            _ = Auctioneer.CurrentVersion(mechanism);
        }

        Timetable.Check(amendment.Schedule ?? new(), services.Clock.Now);
        return ChangeAsync(id, new AmendSeries(amendment) { By = caller.By, IdempotencyKey = idempotencyKey });
    }

    public Task<Result<SeriesView>> SetStatusAsync(
        Caller caller,
        string id,
        SeriesStatus status,
        string? idempotencyKey
    ) => ChangeAsync(id, new SetSeriesStatus(status) { By = caller.By, IdempotencyKey = idempotencyKey });

    /// <summary>With <paramref name="seen"/>, it is refused if the bid changed after the entry at that index.</summary>
    public async Task<Result<Receipt>> BidAsync(
        Caller caller,
        string id,
        NewStandingBid bid,
        string? idempotencyKey,
        int? seen
    )
    {
        Validation.CheckNumber(bid.Amount, "The amount");
        var keyHash = caller.RequiredKey.Hash;
        var stored = await EntryOfAsync(
            id,
            new SetStandingBid(bid, keyHash)
            {
                Viewer = caller.Id,
                IdempotencyKey = idempotencyKey,
                Seen = seen,
            }
        );
        if (stored.Refused)
        {
            return stored.Refusal;
        }

        if (await UndoIfErasedAsync(id, caller.Id) is { } erased)
        {
            return erased;
        }

        // Another key gets one answer whatever its amount, or it could find the amount by guessing.
        var isSame =
            stored.Value is { Entry: SeriesBid entry, Bid: { } secret }
            && secret.KeyHash == keyHash
            && (secret.Amount, entry.Capacity, entry.Budget) == (bid.Amount, bid.Capacity, bid.Budget);
        return isSame ? stored.Value.Sign(signer, caller.Id, showsAmount: true) : KeyReused;
    }

    public async Task<Result<Receipt>> WithdrawAsync(Caller caller, string id, string? idempotencyKey, int? seen)
    {
        var stored = await EntryOfAsync(
            id,
            new WithdrawStandingBid
            {
                Viewer = caller.Id,
                IdempotencyKey = idempotencyKey,
                Seen = seen,
            }
        );
        if (stored.Refused)
        {
            return stored.Refusal;
        }

        return stored.Value.Entry is SeriesWithdrawal
            ? stored.Value.Sign(signer, caller.Id, showsAmount: false)
            : KeyReused;
    }

    /// <summary>Only the key that placed the bid gets its amount.</summary>
    public async Task<Result<Receipt>> StandingBidAsync(Caller caller, string id)
    {
        var answer = await RunAsync(id, new ViewSeries { Viewer = caller.Id });
        if (answer.Refused)
        {
            return answer.Refusal;
        }

        if (answer.Value.Seat?.Standing is not { } bid)
        {
            return SeriesRules.NoStandingBid(id, answer.Value.Seat);
        }

        var stored = await EntryAtAsync(id, bid.Index);
        return stored.Map(entry =>
            entry.Sign(signer, caller.Id, showsAmount: entry.Bid!.KeyHash == caller.RequiredKey.Hash)
        );
    }

    public async Task<Result<Creation>> DrawAsync(Caller caller, string id, NewDraw request)
    {
        SeriesValidation.Check(request);
        if ((SeriesCalls.RefuseId(format, id) ?? SeriesIds.RefuseReserved(request.Id)) is { } refusal)
        {
            return refusal;
        }

        await pace.WaitAsync(rows: 1);
        var drawn = await grains.Series(id).DrawAsync(new(request, caller.By));
        if (!drawn.Refused)
        {
            return new Creation(drawn.Value, IsNew: true);
        }

        // A repeat gets its first answer, even if the series has since been paused or amended.
        var mayBeRepeat = request.Id is not null && drawn.Refusal.Kind != RefusalKind.Unavailable;
        return mayBeRepeat ? await ReadAsync(id, () => RepeatAsync(caller, id, request, drawn.Refusal)) : drawn.Refusal;
    }

    /// <summary>For staff.</summary>
    public Task<Result<Page<LoggedEntry>>> EntriesAsync(string id, long? after, int limit) =>
        ReadAsync<Page<LoggedEntry>>(id, async () =>
            await services.Log.SizeAsync(id) > 0
                ? await services.Log.ExportAsync(id, FirstAfter(after), limit)
                : SeriesRules.Unknown(id)
        );

    /// <summary>For staff.</summary>
    public Task<Result<DrawPage>> DrawsAsync(string id, long? after, int limit) =>
        ReadAsync<DrawPage>(id, async () =>
            await services.Log.SizeAsync(id) > 0
                ? await drawRounds.ExportAsync(id, FirstAfter(after), limit)
                : SeriesRules.Unknown(id)
        );

    private static int FirstAfter(long? after) => (int)Math.Min(after ?? -1, int.MaxValue - 1) + 1;

    private static bool AreAlike<T>(IReadOnlyList<T>? one, IReadOnlyList<T>? other) =>
        one is null || other is null ? one == other : one.SequenceEqual(other);

    private Task<Result<SeriesAnswer>> RunAsync(string id, SeriesCommand command) =>
        grains.AskSeriesAsync(format, id, command);

    private async Task<Result<SeriesView>> ChangeAsync(string id, SeriesCommand command) =>
        (await RunAsync(id, command)).Map(answer => answer.View!);

    private async Task<Result<StoredSeriesEntry>> EntryOfAsync(string id, SeriesCommand command)
    {
        var answer = await RunAsync(id, command);
        return answer.Refused ? answer.Refusal : await EntryAtAsync(id, answer.Value.Index!.Value);
    }

    // A node trusts a key for a moment after an erasure, which may already have looked for this bidder's bids.
    private async Task<Refusal?> UndoIfErasedAsync(string id, string bidder)
    {
        var account = await accounts.FindAsync(Role.Bidder, bidder);
        if (account.Value is not { IsErased: true })
        {
            return account.Refusal;
        }

        return await grains.VoidBidOfErasedAsync(format, id, bidder, by: null) ?? AccountRules.InvalidKey;
    }

    private Task<Result<StoredSeriesEntry>> EntryAtAsync(string id, int index) =>
        ReadAsync<StoredSeriesEntry>(id, async () => (await services.Log.EntriesAtAsync(id, [index]))[0]);

    private async Task<Result<T>> ReadAsync<T>(string id, Func<Task<Result<T>>> read)
        where T : class
    {
        try
        {
            return SeriesCalls.RefuseId(format, id) is { } unknown ? unknown : await read();
        }
        catch (Exception failure) when (LiveSeries.Explain(id, failure) is { } refusal)
        {
            return refusal;
        }
    }

    private async Task<Result<SeriesCreation>> RepeatAsync(Caller caller, SeriesCreated request)
    {
        var first = await EntryAtAsync(request.Series, 0);
        if (first.Refused)
        {
            return first.Refusal;
        }

        return SeriesRules.HaveSameTerms((SeriesTerms)first.Value.Entry, request)
            ? (await ViewAsync(caller, request.Series)).Map(view => new SeriesCreation(view, IsNew: false))
            : ErrorCodes.SeriesExists.Refuse($"Series '{request.Series}' already exists, with other terms.");
    }

    private async Task<Result<Creation>> RepeatAsync(Caller caller, string series, NewDraw request, Refusal otherwise)
    {
        if (await drawRounds.FindAsync(request.Id!) is not { } first)
        {
            return (await rounds.ViewAsync(caller, request.Id!)).Refusal is { Kind: RefusalKind.Gone } pruned
                ? pruned
                : otherwise;
        }

        if (
            first.Batch.Series != series
            || !AreAlike(first.Entry.Goods, request.Goods)
            || !AreAlike(first.Entry.Candidates, request.Candidates)
        )
        {
            return ErrorCodes.RoundExists.Refuse(
                $"The draw '{request.Id}' already exists, with other goods or candidates, or in another series."
            );
        }

        var opened = (await drawRounds.OpenAsync(first)).Opened;
        var outcome = first.Figures.Winners is null ? null : await rounds.OutcomeAsync(caller, opened.Round);
        return outcome?.Refusal is { } unread
            ? unread
            : new Creation(DrawRounds.ReplyOf(opened, first.Figures, outcome?.Value), IsNew: false);
    }
}
