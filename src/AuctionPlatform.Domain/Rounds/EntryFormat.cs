namespace AuctionPlatform.Domain.Rounds;

/// <summary>What in a round's log is newer than format 1, which is all that release 1.0.0 can read.</summary>
public static class EntryFormat
{
    /// <summary>The name of a term in use that format 1 lacks, or null if there is none.</summary>
    public static string? NewerTerm(RoundTerms terms) =>
        terms switch
        {
            { Trustees: not null } => "trustees",
            { MaxWinners: not null } => "maxWinners",
            { MaxWeight: not null } => "maxWeight",
            { Unit: not null } => "unit",
            { Description: not null } => "description",
            { FirmDeadline: not null } => "firmDeadline",
            _ => null,
        };

    /// <summary>The oldest format that has this entry.</summary>
    public static int Of(Entry entry)
    {
        var hasNewerTerm = entry is Opened opened && NewerTerm(opened.Terms) is not null;
        return hasNewerTerm || entry.By is not null ? 2 : EntryTypes.Of(entry).SinceFormat;
    }
}
