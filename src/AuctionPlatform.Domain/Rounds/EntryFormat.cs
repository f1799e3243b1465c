using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Rounds;

/// <summary>Which format a round's log needs. Release 1.0.0 reads format 1, and release 1.1.0 format 2.</summary>
public static class EntryFormat
{
    /// <summary>The name of the newest term in use, or null if format 1 has them all.</summary>
    public static string? NewerTerm(RoundTerms terms) => NewestTerm(terms).Name;

    /// <summary>The oldest format that has these terms.</summary>
    internal static int OfTerms(RoundTerms terms) => NewestTerm(terms).Format;

    /// <summary>The oldest format that has this entry.</summary>
    public static int Of(Entry entry)
    {
        var ofFields = Math.Max(OfContent(entry), entry.By is null ? 1 : 2);
        return Math.Max(ofFields, EntryTypes.Of(entry).SinceFormat);
    }

    private static int OfContent(Entry entry) =>
        entry switch
        {
            Opened { Series: not null } => 3,
            Opened opened => OfTerms(opened.Terms),
            BidPlaced { Capacity: not null } or BidPlaced { Bonus: not null } => 3,
            Withdrawn { NoBid: not null } => 3,
            Amended { Invite: { } invite } when HasBonus(invite) => 3,
            _ => 1,
        };

    private static bool HasBonus(IReadOnlyList<RosterLine> lines) => lines.Any(line => line.Bonus is not null);

    // The first match counts, so the newest come first.
    private static (string? Name, int Format) NewestTerm(RoundTerms terms) =>
        terms switch
        {
            { Disclosure: Disclosure.Open } => ("disclosure open", 3),
            { Billing: not null } => ("billing", 3),
            { Reoffers: not null } => ("reoffers", 3),
            { Mechanism: Auctioneer.CapacityMechanism or Auctioneer.PositionsMechanism } => (
                $"mechanism {terms.Mechanism}",
                3
            ),
            { Roster: { } roster } when HasBonus(roster) => ("bonus", 3),
            { Trustees.RoundKeys: true } => ("roundKeys", 3),
            { Trustees: not null } => ("trustees", 2),
            { MaxWinners: not null } => ("maxWinners", 2),
            { MaxWeight: not null } => ("maxWeight", 2),
            { Unit: not null } => ("unit", 2),
            { Description: not null } => ("description", 2),
            { FirmDeadline: not null } => ("firmDeadline", 2),
            _ => (null, 1),
        };
}
