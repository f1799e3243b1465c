namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>What the readers of a form's tables have to say.</summary>
/// <param name="Notes">Choices that they made for the operator.</param>
/// <param name="Summaries">What they read.</param>
/// <param name="NeedsHelp">Whether a message names a field under "How to read the table".</param>
public sealed record TableReading(IReadOnlyList<string> Notes, IReadOnlyList<string> Summaries, bool NeedsHelp)
{
    public static TableReading None { get; } = new([], [], false);

    internal static TableReading Of(DraftTables tables) => new(tables.Notes, tables.Summaries, tables.NeedsHelp);
}
