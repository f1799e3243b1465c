using System.Globalization;
using System.Text.Encodings.Web;
using AuctionPlatform.Domain.Accounts;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit;

/// <summary>
/// Holds what bidders are billed against the verified outcomes. Each side gives a line for each award, and sorting
/// brings the two together.
/// </summary>
internal sealed class ChargeCheck : IDisposable
{
    private const string Billed = "billed";
    private const string Due = "due";

    private readonly SortedLines _lines = new();

    /// <summary>How many charges agree, once <see cref="Compare"/> has been read to its end.</summary>
    public long Agreeing { get; private set; }

    /// <summary>The lines of a verified outcome.</summary>
    public static string[] LinesOf(string round, DateTimeOffset at, Terms terms, Outcome outcome) =>
        [.. ChargesOf(round, at, terms, outcome).Select(charge => Line(Due, charge))];

    public static IEnumerable<ChargeLine> ChargesOf(string round, DateTimeOffset at, Terms terms, Outcome outcome) =>
        outcome.Awards.Select(award => new ChargeLine
        {
            Round = round,
            Bidder = award.Bidder,
            Name = award.Bidder,
            At = at,
            Direction = terms.Direction,
            Currency = terms.Currency,
            Weight = award.Weight,
            Payment = award.Payment.GetValueOrDefault(),
            Charge = award.Charge ?? "",
        });

    public void Expect(string[] lines) => Array.ForEach(lines, _lines.Add);

    public void Observe(ChargeLine charge) => _lines.Add(Line(Billed, charge));

    /// <summary>Each award that the two sides do not have alike, in order of round.</summary>
    public IEnumerable<ChargeDifference> Compare() =>
        _lines.ReadGroups(keyFields: 2).Select(Judge).OfType<ChargeDifference>();

    public void Dispose() => _lines.Dispose();

    private static string Line(string side, ChargeLine charge)
    {
        var money = OneLine($"{charge.Charge} {charge.Currency}".TrimEnd());
        var way = charge.Direction == Direction.Sale ? "owed by it" : "owed to it";
        var figures = string.Create(
            CultureInfo.InvariantCulture,
            $"{money} {way} (payment {charge.Payment}, weight {charge.Weight}, at {charge.At.UtcDateTime:O})"
        );
        return $"{OneLine(charge.Round)}\t{OneLine(charge.Bidder)}\t{side}\t{figures}\t{charge.At.UtcTicks}";
    }

    private static string OneLine(string text) => JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(text);

    /// <summary>Judges the lines of one round and bidder.</summary>
    private ChargeDifference? Judge(List<string[]> award)
    {
        var (round, bidder) = (award[0][0], award[0][1]);
        string[] billed = [.. award.Where(fields => fields[2] == Billed).Select(fields => fields[3])];
        var due = award.Find(fields => fields[2] == Due)?[3];

        if (billed is [var only] && only == due)
        {
            Agreeing++;
            return null;
        }

        var bill = billed is [] ? "nothing" : string.Join(" and ", billed);
        var detail = $"The bill of '{bidder}' has {bill}, but the verified outcomes give {due ?? "it no such award"}.";
        var isLoneCharge = due is null && billed.Length == 1;
        var at = new DateTimeOffset(long.Parse(award[0][4], CultureInfo.InvariantCulture), TimeSpan.Zero);
        return new(round, detail, isLoneCharge ? at : null);
    }
}

/// <summary>A bill that is not what the audit expects.</summary>
/// <param name="Round">The round that it is for.</param>
/// <param name="Detail">A sentence with both sides.</param>
/// <param name="UnknownAt">The charge's time, if it is listed once and the audit knows no such award. Its round may be outside what was read.</param>
internal sealed record ChargeDifference(string Round, string Detail, DateTimeOffset? UnknownAt);
