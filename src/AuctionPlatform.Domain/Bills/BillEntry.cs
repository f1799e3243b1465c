using System.Security.Cryptography;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Series;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Bills;

/// <summary>
/// A delivery, a void or a credit in a bidder's log. It holds no money, only a commitment to its figures, and the hash
/// of the entry before it. So the ledger's leaf for one entry vouches for all the earlier ones.
/// </summary>
/// <param name="Bidder">Whose bill it is.</param>
/// <param name="Index">Its place, from 0.</param>
/// <param name="At">When it was entered. It never runs backwards.</param>
/// <param name="Kind">What it is for.</param>
/// <param name="By">The operator who entered it.</param>
public sealed record BillEntry(string Bidder, int Index, DateTimeOffset At, BillKind Kind, string By)
{
    /// <summary>What a bill's name in the ledger starts with. The bidder's id follows.</summary>
    public const string NamePrefix = "bill/";

    /// <summary>The round's id. Only a credit may have none.</summary>
    public string? Round { get; init; }

    /// <summary>For a delivery or void of a draw that is billed by delivery, its series.</summary>
    public string? Series { get; init; }

    /// <summary>The date of that draw, in the series' zone.</summary>
    public DateOnly? Day { get; init; }

    /// <summary>A delivery's id.</summary>
    public string? Id { get; init; }

    /// <summary>True for a delivery that the activity lists: an award's first of a day, or from another operator.</summary>
    public bool? Listed { get; init; }

    /// <summary>The <see cref="HashOf"/> of the entry before it, if there is one.</summary>
    public string? Previous { get; init; }

    /// <summary>SHA-256 of a salt and the text of its <see cref="BillFigures"/>, in base64.</summary>
    public string Commitment { get; init; } = "";

    /// <summary>SHA-256 of an entry's exact text, in base64.</summary>
    public static string HashOf(ReadOnlySpan<byte> text) => Convert.ToBase64String(SHA256.HashData(text));
}

/// <summary>What an entry of a bill commits to.</summary>
/// <param name="Direction">Whether the bidder pays or is paid.</param>
/// <param name="Amount">The sum billed.</param>
public sealed record BillFigures(Direction Direction, string Amount)
{
    /// <summary>The label for money, spelled as in totals.</summary>
    public string? Currency { get; init; }

    /// <summary>The units that a delivery reported.</summary>
    public Exact? Quantity { get; init; }

    /// <summary>The units that its award has had so far, with these.</summary>
    public Exact? Delivered { get; init; }

    /// <summary>The units that its award was forecast to bring.</summary>
    public Exact? Forecast { get; init; }

    /// <summary>For a draw, what its award has billed so far, with this.</summary>
    public Exact? Billed { get; init; }

    /// <summary>For a draw, what all of that day's draws in its series have billed the bidder, with this.</summary>
    public Exact? Spent { get; init; }

    /// <summary>For a draw, what budgets have taken off the deliveries of that day's draws, if anything, with this.</summary>
    public Exact? Waived { get; init; }

    /// <summary>For the delivery of a draw, the budget of the bid that won it.</summary>
    public Budget? Budget { get; init; }

    /// <summary>Why a void or a credit was entered.</summary>
    public string? Reason { get; init; }
}

/// <summary>An entry of a bill, with what opens its commitment.</summary>
/// <param name="Entry">The exact text of the entry.</param>
/// <param name="Figures">The exact text that it commits to.</param>
/// <param name="Salt">The commitment's salt, in base64.</param>
public sealed record OpenedBillEntry(string Entry, string Figures, string Salt);
