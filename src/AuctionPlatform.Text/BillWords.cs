using AuctionPlatform.Domain.Bills;

namespace AuctionPlatform.Text;

/// <summary>What the command line and the console say about bills.</summary>
public static class BillWords
{
    /// <summary>Why there is no CSV. A file cannot warn that it is incomplete, and invoices are made from it.</summary>
    public const string Incomplete = "The bills are still catching up with the latest changes.";

    private const int MostCauses = 10;

    /// <summary>What became of a report that had these rows refused.</summary>
    public static string Refused(IReadOnlyList<DeliveryAnswer> refused)
    {
        var causes = string.Join(' ', refused.Select(answer => answer.Detail).Distinct().Take(MostCauses));
        return $"{PlainWords.Count(refused.Count, "row")} billed nothing. {causes} "
            + "The other rows are billed, so do not send them again in a changed file.";
    }
}
