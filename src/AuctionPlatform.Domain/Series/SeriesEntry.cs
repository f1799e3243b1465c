using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>One fact in a series' log. No entry holds an amount, only a commitment to it.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(SeriesCreated), "created")]
[JsonDerivedType(typeof(SeriesAmended), "amended")]
[JsonDerivedType(typeof(SeriesBid), "bid")]
[JsonDerivedType(typeof(SeriesWithdrawal), "withdrawn")]
[JsonDerivedType(typeof(SeriesPaused), "paused")]
[JsonDerivedType(typeof(SeriesResumed), "resumed")]
[JsonDerivedType(typeof(SeriesEnded), "ended")]
[JsonDerivedType(typeof(SeriesOpened), "opened")]
[JsonDerivedType(typeof(SeriesSkipped), "skipped")]
public abstract record SeriesEntry(
    [property: JsonPropertyOrder(-1)] string Series,
    [property: JsonPropertyOrder(-1)] int Index,
    [property: JsonPropertyOrder(-1)] DateTimeOffset At
)
{
    /// <summary>What a series' name starts with in receipts, checkpoints and the ledger. Its id follows.</summary>
    public const string NamePrefix = "series/";

    /// <summary>The named operator who caused it.</summary>
    public string? By { get; init; }

    /// <summary>Reads an entry, or throws <see cref="InvalidAuctionException"/> with the cause.</summary>
    public static SeriesEntry Read(ReadOnlySpan<byte> utf8) => AuctionJson.Read<SeriesEntry>(utf8);

    /// <summary>Writes it as the bytes that are hashed.</summary>
    internal byte[] WriteUtf8() => JsonSerializer.SerializeToUtf8Bytes(this, AuctionJson.Options);
}

/// <summary>An entry that gives the whole terms of the rounds that follow it.</summary>
public abstract record SeriesTerms(
    string Series,
    int Index,
    DateTimeOffset At,
    RoundTerms Terms,
    int MechanismVersion,
    Schedule Schedule
) : SeriesEntry(Series, Index, At);

/// <summary>The series exists, on these terms.</summary>
public sealed record SeriesCreated(
    string Series,
    int Index,
    DateTimeOffset At,
    RoundTerms Terms,
    int MechanismVersion,
    Schedule Schedule
) : SeriesTerms(Series, Index, At, Terms, MechanismVersion, Schedule);

/// <summary>These terms hold from the next round.</summary>
public sealed record SeriesAmended(
    string Series,
    int Index,
    DateTimeOffset At,
    RoundTerms Terms,
    int MechanismVersion,
    Schedule Schedule
) : SeriesTerms(Series, Index, At, Terms, MechanismVersion, Schedule)
{
    /// <summary>Why, if the operator said.</summary>
    public string? Reason { get; init; }

    /// <summary>The bidders whose standing bids it voids by name.</summary>
    public IReadOnlyList<string>? VoidBids { get; init; }
}

/// <summary>A sealed bid that stands for every later round, and replaces the bidder's earlier one.</summary>
public sealed record SeriesBid(string Series, int Index, DateTimeOffset At, string Bidder, string Commitment)
    : SeriesEntry(Series, Index, At)
{
    /// <summary>The most weight that the bidder takes in a round. It is not sealed.</summary>
    public Exact? Capacity { get; init; }

    /// <summary>The most that its draws may bill in a period. Staff see it, and rivals do not.</summary>
    public Budget? Budget { get; init; }

    /// <summary>The bid that a receipt is for.</summary>
    /// <exception cref="InvalidAuctionException">It is for something else.</exception>
    public static SeriesBid Of(Receipt receipt) =>
        Read(Encoding.UTF8.GetBytes(receipt.Entry)) as SeriesBid
        ?? throw new InvalidAuctionException("The receipt is not that of a standing bid.");

    /// <summary>Its copy in a round that has just opened, under the same commitment.</summary>
    internal BidPlaced CopyInto(Opened round, int index) =>
        new(round.Round, index, round.At, Bidder, Commitment) { Capacity = Capacity, Origin = Index };
}

/// <summary>The bidder's bid stands in no later round.</summary>
public sealed record SeriesWithdrawal(string Series, int Index, DateTimeOffset At, string Bidder)
    : SeriesEntry(Series, Index, At);

/// <summary>It makes no round until it resumes. Bids stay, and may change.</summary>
public sealed record SeriesPaused(string Series, int Index, DateTimeOffset At) : SeriesEntry(Series, Index, At);

/// <summary>It makes rounds again, from the first opening after this entry.</summary>
public sealed record SeriesResumed(string Series, int Index, DateTimeOffset At) : SeriesEntry(Series, Index, At);

/// <summary>No entry and no round follows.</summary>
public sealed record SeriesEnded(string Series, int Index, DateTimeOffset At) : SeriesEntry(Series, Index, At);

/// <summary>The round of this opening exists, with a copy of each bid that stands here.</summary>
public sealed record SeriesOpened(string Series, int Index, DateTimeOffset At, string Round, DateTimeOffset OpensAt)
    : SeriesEntry(Series, Index, At);

/// <summary>So many openings, from the first to the last, made no round: no node ran before their deadlines.</summary>
public sealed record SeriesSkipped(
    string Series,
    int Index,
    DateTimeOffset At,
    DateTimeOffset First,
    DateTimeOffset Last,
    int Count
) : SeriesEntry(Series, Index, At);
