namespace AuctionPlatform.Text;

public static class PrunedWords
{
    /// <summary>What stands in a round's place on a line that sums pruned awards. Null for any other line.</summary>
    public static string? Of(int? awards) => awards is { } count ? PlainWords.Count(count, "pruned round") : null;
}
