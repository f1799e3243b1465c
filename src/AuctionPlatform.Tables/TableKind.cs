namespace AuctionPlatform.Tables;

/// <summary>What a table lists, and the two columns that it is known by.</summary>
/// <param name="Noun">What one row is.</param>
/// <param name="NeedsNumber">Whether the column of numbers must be there, and filled.</param>
internal sealed record TableKind(string Noun, ColumnKind Name, ColumnKind Number, bool NeedsNumber)
{
    public static TableKind Goods { get; } = new("good", ColumnKind.Id, ColumnKind.Weight, NeedsNumber: true);

    public static TableKind Bids { get; } = new("bid", ColumnKind.Bidder, ColumnKind.Amount, NeedsNumber: true);

    public static TableKind Roster { get; } = new("bidder", ColumnKind.Bidder, ColumnKind.Quality, NeedsNumber: false);

    public static TableKind Deliveries { get; } =
        new("delivered item", ColumnKind.Bidder, ColumnKind.Quantity, NeedsNumber: true);

    public string Plural => $"{Noun}s";
}
