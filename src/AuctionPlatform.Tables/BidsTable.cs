using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Bids, or the lines of a roster, which are bids of no amount.</summary>
internal sealed class BidsTable(Table table, Terms terms)
{
    private const string None = "none";

    private bool HasAmounts => table.Layout.Kind == TableKind.Bids;

    public Bid[] Read()
    {
        var bidders = table.Names();
        table.RequireDistinct(bidders, table.MendOrSkip);

        var amountColumn = HasAmounts ? table.Layout.NumberColumn : Header.AbsentColumn;
        var amounts = new NumberColumn(table, amountColumn, ColumnKind.Amount.Name);
        var qualityColumn = table.Header.Optional(ColumnKind.Quality) ?? Header.AbsentColumn;
        var qualities = new NumberColumn(table, qualityColumn, ColumnKind.Quality.Name);
        var capacities = OptionalColumn(ColumnKind.Capacity);
        var bonuses = OptionalColumn(ColumnKind.Bonus);
        var ownWeights = Auctioneer.TakesOwnWeights(terms.Mechanism) ? OwnWeightColumns() : [];
        var currency = HasAmounts ? new CurrencyCheck(table, amounts).Run(terms.Currency) : null;

        NumberColumn[] columns = [amounts, qualities, capacities, bonuses, .. ownWeights];
        new UnreadColumns(table, columns).Check(terms, hasCapacities: capacities.Column != Header.AbsentColumn);
        var marks = new MarkChoice(table, columns) { WholeAmounts = HasNoMinorUnit(currency) ? amounts : null };
        var values = Array.ConvertAll(columns, column => column.Values(marks.For(column)));
        var bids = new Bid[bidders.Length];
        for (var index = 0; index < bids.Length; index++)
        {
            var weights = ownWeights.Count == 0 ? null : WeightsAt(values[4..], index);
            var bid = new Bid(bidders[index], values[0][index].GetValueOrDefault(), values[1][index], weights)
            {
                Capacity = values[2][index],
                Bonus = values[3][index],
            };
            table.Sheet.Check(table.Rows[index], () => CheckProfile(bid));
            bids[index] = bid;
        }

        NoteBlankQualities(qualityColumn);
        if (HasAmounts)
        {
            ScaleNote.Write(table);
            NoteBidsSetAside();
            NoteFreeOffers(bids);
        }

        var read = table.Header.Summary(
            PlainWords.Count(bids.Length, table.Layout.Kind.Noun),
            table.Rows,
            [table.Layout.NameColumn, .. columns.Select(column => column.Column)]
        );
        table.Options.Summarize(currency is null ? $"{read}." : $"{read}, in {currency.Written}.");
        return bids;
    }

    /// <summary>With own weights, a column of that name is a good's.</summary>
    private NumberColumn OptionalColumn(ColumnKind kind)
    {
        var given = table.Options.Columns.GetValueOrDefault(kind.Setting);
        var isRuledOut = None.Equals(given, StringComparison.OrdinalIgnoreCase);
        var column = isRuledOut || Auctioneer.TakesOwnWeights(terms.Mechanism) ? null : table.Header.Optional(kind);
        return new NumberColumn(table, column ?? Header.AbsentColumn, kind.Name);
    }

    private void CheckProfile(Bid bid)
    {
        Validation.CheckProfile(terms, bid with { Capacity = null, Bonus = null });
        CheckUnlessRuledOut(bid with { Bonus = null }, TableSetting.CapacityColumn);
        CheckUnlessRuledOut(bid, TableSetting.BonusColumn);
    }

    // A tabulation may have such a column for another purpose.
    private void CheckUnlessRuledOut(Bid bid, TableSetting column)
    {
        try
        {
            Validation.CheckProfile(terms, bid);
        }
        catch (InvalidAuctionException fault) when (HasAmounts)
        {
            var remedy = $"If the column means something else, say so with {table.Options.NameOf(column, None)}.";
            throw new InvalidAuctionException($"{fault.Message} {remedy}", fault);
        }
    }

    private bool HasNoMinorUnit(Currency? written) => CurrencyLabel.Decimals(terms.Currency ?? written?.Written) == 0;

    private Dictionary<string, Exact> WeightsAt(Exact?[][] weightsOfGoods, int index)
    {
        var weights = new Dictionary<string, Exact>();
        foreach (var (position, good) in terms.Goods.Index())
        {
            weights[good.Id] = weightsOfGoods[position][index].GetValueOrDefault();
        }

        return weights;
    }

    private List<NumberColumn> OwnWeightColumns()
    {
        var columnsByTitle = table.Header.Columns.ToLookup(column => Phrases.Composed(table.Header.Row[column].Text));
        var columns = new List<NumberColumn>();
        foreach (var good in terms.Goods)
        {
            if (columnsByTitle[good.Id].ToList() is not [var column])
            {
                throw table.Sheet.Fault(
                    table.Header.Row,
                    $"{terms.Mechanism} needs one column headed '{good.Id}', with each bidder's weight for that good."
                );
            }

            columns.Add(new NumberColumn(table, column, $"weight of '{good.Id}'"));
        }

        return columns;
    }

    private void NoteBlankQualities(int column)
    {
        if (table.Sheet.HidesErrors && column != Header.AbsentColumn)
        {
            table.Header.NoteEach(table.Rows.FindAll(row => row[column].IsBlank), _ =>
                "the quality is blank or a failed formula, which an xls file does not tell apart. It was read as 1."
            );
        }
    }

    /// <summary>A tabulation's formulas give 0 for a firm that did not bid, and the lowest cost ranks first.</summary>
    private void NoteFreeOffers(Bid[] bids)
    {
        if (terms.Direction == Direction.Procurement)
        {
            table.Header.NoteEach([.. table.Rows.Where((_, index) => bids[index].Amount.Sign == 0)], row =>
                $"{table.Layout.NameIn(row)} asks for 0. If that means no bid, leave it out with {Skipping(row)}."
            );
        }
    }

    private string Skipping(Row row) => table.Options.NameOf(TableSetting.SkipRows, $"{row.Number}");

    /// <summary>Whether such a bid stands is the operator's decision.</summary>
    private void NoteBidsSetAside()
    {
        var columns = table.Layout.OtherColumns.ToList();
        Cell RemarkIn(Row row) =>
            columns.Select(column => row[column]).FirstOrDefault(MissingValues.IsSetAside, Cell.Blank);
        table.Header.NoteEach(table.Rows.FindAll(row => !RemarkIn(row).IsBlank), row =>
            $"the bid of {table.Layout.NameIn(row)} is marked {RemarkIn(row)}, and was read like any other. "
            + $"Leave it out with {Skipping(row)}."
        );
    }
}
