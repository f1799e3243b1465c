using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>
/// Goods and bids from CSV, TSV and Excel files. A fault is an <see cref="InvalidAuctionException"/> with file, row
/// and cause.
/// </summary>
public static class AuctionTables
{
    public static Good[] Goods(InputFile file, TableOptions options) => GoodsTable.Read(file, options);

    /// <param name="terms">
    /// The amounts must be in their currency. Where bidders have weights of their own, a column headed with a good's id
    /// holds each one's weight for it.
    /// </param>
    public static Bid[] Bids(InputFile file, TableOptions options, Terms terms) =>
        new BidsTable(new Table(file, TableKind.Bids, options), terms).Read();

    /// <summary>A table like that of the bids, with no amounts. A column that is not understood is a fault.</summary>
    public static RosterLine[] Roster(InputFile file, TableOptions options, Terms terms)
    {
        var lines = new BidsTable(new Table(file, TableKind.Roster, options), terms).Read();
        return Array.ConvertAll(lines, line => new RosterLine(line.Bidder, line.Quality, line.Weights)
        {
            Capacity = line.Capacity,
            Bonus = line.Bonus,
        });
    }

    /// <summary>Whether one of these headings is that of a column of bidders.</summary>
    public static bool NamesBidders(IEnumerable<string> headings) =>
        headings.Any(heading => ColumnKind.Bidder.Fit(heading) > 0);

    /// <summary>Adds up repeated ids and leaves out weights of 0, as far as the options say so.</summary>
    public static IReadOnlyList<Good> Tidied(IReadOnlyList<Good> goods, TableOptions options)
    {
        // A list with a gap or a negative weight is left for the check of the auction to refuse.
        if (goods.Any(good => good?.Id is null || good.Weight.Sign < 0))
        {
            return goods;
        }

        if (options.Repeats == RepeatedIds.Sum)
        {
            goods = [.. goods.GroupBy(good => good.Id).Select(same => new Good(same.Key, GoodsTable.WeightOf(same)))];
        }

        return options.ZeroWeights == ZeroWeights.Drop ? [.. goods.Where(good => good.Weight.Sign > 0)] : goods;
    }
}
