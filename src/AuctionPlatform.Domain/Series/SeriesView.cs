using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Rounds;

namespace AuctionPlatform.Domain.Series;

/// <summary>A series as callers see it: the terms of its next round, and where it stands.</summary>
public sealed record SeriesView : RoundTerms
{
    /// <summary>For reading from JSON.</summary>
    public SeriesView() { }

    /// <summary>The view of a series' log, without what needs a clock or a bill.</summary>
    [SetsRequiredMembers]
    internal SeriesView(SeriesState series)
        : base(series.Terms)
    {
        Id = series.Id;
        Status = series.Status;
        Schedule = series.Schedule;
        BidCount = series.BidCount;
        EntryCount = series.Size;
        CreatedAt = series.CreatedAt;
        LatestRound = series.LatestRound;
    }

    /// <summary>The series' id.</summary>
    [JsonPropertyOrder(-1)]
    public required string Id { get; init; }

    /// <summary>Where it stands.</summary>
    [JsonPropertyOrder(-1)]
    public SeriesStatus Status { get; init; }

    /// <summary>When it opens rounds, and its zone.</summary>
    public Schedule Schedule { get; init; } = new();

    /// <summary>The coming five openings. Empty unless it is active and has a <c>cron</c>.</summary>
    public IReadOnlyList<DateTimeOffset> Next { get; init; } = [];

    /// <summary>How many bids stand.</summary>
    public int BidCount { get; init; }

    /// <summary>How many entries its log has.</summary>
    public int EntryCount { get; init; }

    /// <summary>When it was created.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>The id of the round that its schedule opened last.</summary>
    public string? LatestRound { get; init; }

    /// <summary>Only for a bidder: true if an amendment voided its latest bid.</summary>
    public bool? BidVoided { get; init; }

    /// <summary>Only for a bidder whose standing bid has a budget.</summary>
    public Spending? Spending { get; init; }
}

/// <summary>What the draws of the present period have billed a bidder.</summary>
/// <param name="Spent">Their deliveries, less their voids.</param>
/// <param name="Budget">Its budget.</param>
/// <param name="Left">The budget, less what is spent and waived. At 0 the bidder sits out.</param>
/// <param name="FirstDay">The period's first date, in the series' zone.</param>
/// <param name="LastDay">Its last.</param>
public sealed record Spending(string Spent, Budget Budget, string Left, DateOnly FirstDay, DateOnly LastDay)
{
    /// <summary>What deliveries past a budget would have cost, if there were any. They are never billed.</summary>
    public string? Waived { get; init; }
}

/// <summary>Where a series stands.</summary>
public enum SeriesStatus
{
    /// <summary>It makes rounds.</summary>
    Active,

    /// <summary>It makes none, but takes bids.</summary>
    Paused,

    /// <summary>It takes nothing more.</summary>
    Ended,
}
