using AuctionPlatform.Domain.Series;

namespace AuctionPlatform.Server.Series;

/// <summary>What is asked of a series' log.</summary>
[Alias("series-command")]
public abstract record SeriesCommand
{
    /// <summary>The bidder that asks, or null for staff.</summary>
    public string? Viewer { get; init; }

    /// <summary>The named operator that asks.</summary>
    public string? By { get; init; }

    /// <summary>A repeat with the same one gets the first entry, and adds none.</summary>
    public string? IdempotencyKey { get; init; }

    /// <summary>A bidder's command is refused if its bid changed after the entry at this index.</summary>
    public int? Seen { get; init; }
}

/// <summary>It adds nothing itself, but like any command it first lets the openings happen that are due.</summary>
[Alias("view-series")]
public sealed record ViewSeries : SeriesCommand;

[Alias("set-standing-bid")]
public sealed record SetStandingBid(NewStandingBid Bid, string KeyHash) : SeriesCommand;

[Alias("withdraw-standing-bid")]
public sealed record WithdrawStandingBid : SeriesCommand;

[Alias("amend-series")]
public sealed record AmendSeries(SeriesAmendment Amendment) : SeriesCommand;

[Alias("set-series-status")]
public sealed record SetSeriesStatus(SeriesStatus Status) : SeriesCommand;

/// <summary>The reply to a command.</summary>
/// <param name="View">The series after it, unless it was a bid or a withdrawal.</param>
/// <param name="Index">The entry that a bid or a withdrawal made, now or earlier.</param>
/// <param name="Seat">The place of the bidder that viewed it, if that has ever bid.</param>
[Alias("series-answer")]
internal sealed record SeriesAnswer(SeriesView? View = null, int? Index = null, SeriesSeat? Seat = null);

/// <summary>A draw, and the named operator that asks for it.</summary>
[Alias("draw-command")]
public sealed record DrawCommand(NewDraw Draw, string? By = null);
