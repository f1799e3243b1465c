using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Goods and bids from CSV, TSV and Excel files. A fault is an <see cref="InvalidAuctionException"/> with file, row and cause.</summary>
public static class AuctionTables
{
    public static Good[] Goods(InputFile file, TableOptions options)
    {
        var table = new Table(file, ColumnKind.Id, ColumnKind.Weight, options with { Contents = "goods" });
        var ids = table.Names();
        var weights = table.Numbers((table.NumberColumn, "weight"))[0];
        return ids.Length == 0
            ? throw new InvalidAuctionException(
                $"{table.Sheet.Name} has no goods below its header; an auction needs at least one."
            )
            : [.. ids.Select((id, row) => new Good(id, weights[row].GetValueOrDefault()))];
    }

    /// <param name="terms">Under <c>nash-personal</c>, a column headed with a good's id holds each bidder's own weight for it.</param>
    public static Bid[] Bids(InputFile file, TableOptions options, Terms terms)
    {
        var table = new Table(file, ColumnKind.Bidder, ColumnKind.Amount, options with { Contents = "bids" });
        return BidsOf(table, terms, [(table.NumberColumn, "amount")]);
    }

    /// <summary>A table like that of the bids, with no amounts.</summary>
    public static (string Bidder, Exact? Quality, IReadOnlyDictionary<string, Exact>? Weights)[] Roster(
        InputFile file,
        TableOptions options,
        Terms terms
    )
    {
        var table = new Table(
            file,
            ColumnKind.Bidder,
            ColumnKind.Quality,
            options with
            {
                Contents = "bidders",
            },
            needsNumber: false
        );
        return Array.ConvertAll(BidsOf(table, terms, amount: []), bid => (bid.Bidder, bid.Quality, bid.Weights));
    }

    private static Bid[] BidsOf(Table table, Terms terms, (int Column, string Noun)[] amount)
    {
        var bidders = table.Names();
        var goods = Auctioneer.TakesOwnWeights(terms.Mechanism) ? GoodColumns(table, terms) : [];
        var numbers = table.Numbers([
            .. goods.Select(good => (good.Column, $"weight of '{good.Id}'")),
            .. amount,
            (table.OptionalColumn(ColumnKind.Quality), "quality"),
        ]);
        return
        [
            .. bidders.Select(
                (bidder, row) =>
                    Checked(
                        table,
                        row,
                        terms,
                        new Bid(
                            bidder,
                            amount is [] ? Exact.Zero : numbers[goods.Count][row].GetValueOrDefault(),
                            numbers[^1][row],
                            goods.Count == 0
                                ? null
                                : goods
                                    .Index()
                                    .ToDictionary(
                                        good => good.Item.Id,
                                        good => numbers[good.Index][row].GetValueOrDefault()
                                    )
                        )
                    )
            ),
        ];
    }

    private static List<(string Id, int Column)> GoodColumns(Table table, Terms terms)
    {
        var columns = table
            .Header.Row.Cells.Index()
            .ToLookup(cell => Table.Composed(cell.Item.Text), cell => cell.Index);
        return
        [
            .. terms.Goods.Select(good =>
                columns[good.Id].ToList() is [var column]
                    ? (good.Id, column)
                    : throw table.Sheet.Fault(
                        table.Header.Row,
                        $"{terms.Mechanism} needs one column headed '{good.Id}', with each bidder's weight for that good."
                    )
            ),
        ];
    }

    private static Bid Checked(Table table, int row, Terms terms, Bid bid)
    {
        try
        {
            Validation.CheckProfile(terms, bid.Bidder, bid.Quality, bid.Weights);
            return bid;
        }
        catch (InvalidAuctionException error)
        {
            throw table.Sheet.Fault(table.Rows[row], error.Message);
        }
    }
}
