using AuctionPlatform.Audit;
using AuctionPlatform.Domain;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Client;

// This part holds series: their terms, standing bids and draws.
public sealed partial class AuctionClient
{
    /// <summary>Creates a series. One with no id is given one here.</summary>
    public Task<SeriesView> CreateSeriesAsync(NewSeries series, CancellationToken cancel = default) =>
        PostAsync<SeriesView>("v1/series", series with { Id = series.Id ?? NewId() }, cancel);

    /// <summary>A page of the series that the caller may see, in order of id.</summary>
    public Task<Page<SeriesView>> ListSeriesAsync(
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<SeriesView>>("v1/series" + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>A series, with its coming openings and, for a bidder, its spending against its budget.</summary>
    public Task<SeriesView> GetSeriesAsync(string series, CancellationToken cancel = default) =>
        GetAsync<SeriesView>($"v1/series/{Segment(series)}", cancel);

    /// <summary>Changes a series from its next round on. A reserve that moves against the bidders voids their bids.</summary>
    public Task<SeriesView> AmendSeriesAsync(
        string series,
        SeriesAmendment amendment,
        CancellationToken cancel = default
    ) => ChangeSeriesAsync(series, "amend", amendment, cancel);

    /// <summary>Stops a series' openings and draws until it resumes.</summary>
    public Task<SeriesView> PauseSeriesAsync(string series, CancellationToken cancel = default) =>
        ChangeSeriesAsync(series, "pause", null, cancel);

    /// <summary>Lets a paused series make rounds again.</summary>
    public Task<SeriesView> ResumeSeriesAsync(string series, CancellationToken cancel = default) =>
        ChangeSeriesAsync(series, "resume", null, cancel);

    /// <summary>Ends a series for good.</summary>
    public Task<SeriesView> EndSeriesAsync(string series, CancellationToken cancel = default) =>
        ChangeSeriesAsync(series, "end", null, cancel);

    /// <summary>Sets the caller's standing bid, which enters every later round of the series.</summary>
    /// <param name="series">The series' id.</param>
    /// <param name="bid">It replaces the whole of the earlier one.</param>
    /// <param name="seen">If given, as for <see cref="BidIfUnchangedAsync"/>.</param>
    /// <param name="idempotencyKey">Makes the call safe to repeat after your own restart too.</param>
    /// <param name="cancel">Stops the wait.</param>
    public async Task<Receipt> SetStandingBidAsync(
        string series,
        NewStandingBid bid,
        int? seen = null,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    )
    {
        var path = Series(series, "bids") + Query(("seen", seen));
        var receipt = await ReceiveAsync(
                new(SeriesEntry.NamePrefix + series, typeof(BidPlaced))
                {
                    Amount = bid.Amount,
                    Capacity = bid.Capacity,
                },
                () => _transport.CallAsync<Receipt>(HttpMethod.Post, path, bid, idempotencyKey ?? NewKey(), cancel),
                cancel
            )
            .ConfigureAwait(false);
        return SeriesBid.Of(receipt).Budget == bid.Budget
            ? receipt
            : throw new VerificationException(
                "The node's receipt proves nothing. Its budget is not the one that was sent."
            );
    }

    /// <summary>The receipt of the caller's standing bid in a series.</summary>
    public Task<Receipt> GetStandingBidAsync(string series, CancellationToken cancel = default) =>
        ReceiveAsync(
            new(SeriesEntry.NamePrefix + series, typeof(BidPlaced)) { IsOfEarlierBid = true },
            () => GetAsync<Receipt>(Series(series, "bids/mine"), cancel),
            cancel
        );

    /// <summary>Withdraws the caller's standing bid from the series' later rounds.</summary>
    public Task<Receipt> WithdrawStandingBidAsync(
        string series,
        int? seen = null,
        string? idempotencyKey = null,
        CancellationToken cancel = default
    )
    {
        var path = Series(series, "bids/mine") + Query(("seen", seen));
        return ReceiveAsync(
            new(SeriesEntry.NamePrefix + series, typeof(Withdrawn)),
            () => _transport.CallAsync<Receipt>(HttpMethod.Delete, path, null, idempotencyKey ?? NewKey(), cancel),
            cancel
        );
    }

    /// <summary>Settles an instant round among a series' standing bids. A draw with no id is given one here.</summary>
    public Task<RoundView> DrawAsync(string series, NewDraw? draw = null, CancellationToken cancel = default) =>
        PostAsync<RoundView>(Series(series, "rounds"), (draw ?? new()) with { Id = draw?.Id ?? NewId() }, cancel);

    /// <summary>A page of a series' log.</summary>
    public Task<Page<LoggedEntry>> GetSeriesEventsAsync(
        string series,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<Page<LoggedEntry>>(Series(series, "events") + Query(("after", after), ("limit", limit)), cancel);

    /// <summary>A series' draws as an audit reads them, from the batch that follows the index <paramref name="after"/>.</summary>
    public Task<DrawPage> GetDrawBatchesAsync(
        string series,
        string? after = null,
        int? limit = null,
        CancellationToken cancel = default
    ) => GetAsync<DrawPage>(Series(series, "draws") + Query(("after", after), ("limit", limit)), cancel);

    private static string NewId() => Guid.CreateVersion7().ToString("N");

    private static string Series(string id, string rest) => $"v1/series/{Segment(id)}/{rest}";

    private Task<SeriesView> ChangeSeriesAsync(string series, string verb, object? body, CancellationToken cancel) =>
        _transport.CallAsync<SeriesView>(HttpMethod.Post, Series(series, verb), body, NewKey(), cancel);
}
