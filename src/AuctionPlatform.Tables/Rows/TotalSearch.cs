using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>The totals that were left out of a table. They still show how its numbers are written.</summary>
/// <param name="SumsUnder">The only decimal mark under which they add up.</param>
internal sealed record FoundTotals(IReadOnlyList<Row> Rows, DecimalMark? SumsUnder)
{
    public static FoundTotals None { get; } = new([], null);
}

/// <summary>Leaves totals and subtotals out of a table, with a note, and asks about rows that are in doubt.</summary>
internal sealed class TotalSearch
{
    private readonly Layout _layout;
    private readonly List<Suspect> _suspects;
    private readonly RowKind[] _kinds;

    private TotalSearch(Layout layout, List<Suspect> suspects)
    {
        _layout = layout;
        _suspects = suspects;
        _kinds = [.. suspects.Select(suspect => suspect.Judge(isBid: layout.Kind == TableKind.Bids))];
    }

    private Header Header => _layout.Header;

    public static FoundTotals RemoveFrom(List<Row> rows, Layout layout)
    {
        var suspects = new Suspects(rows, layout);
        var totals = new TotalSearch(layout, suspects.All()).Decide();
        var marks = totals.Select(suspects.MarkShownBy).Where(mark => mark is not null).Distinct().ToList();
        var numbers = totals.Select(total => total.Row.Number).ToHashSet();
        rows.RemoveAll(row => numbers.Contains(row.Number));
        return new FoundTotals(totals.ConvertAll(total => total.Row), marks.Count == 1 ? marks[0] : null);
    }

    private List<Suspect> Decide()
    {
        DoubtLookalikes();
        var doubtful = Judged(RowKind.Doubtful);
        switch (Header.Options.TotalRows)
        {
            case null when doubtful.Count > 0:
                throw Question(doubtful);
            case TotalRows.Skip:
                Change(RowKind.Doubtful, RowKind.Total, _ => true);
                Change(RowKind.OddData, RowKind.Total, suspect =>
                    doubtful.Count == 0 && suspect.Label > TotalLabel.Mention
                );
                break;

            // The answer to a question is about the rows in doubt, and must not bring back those that were not.
            case TotalRows.Keep when doubtful.Count > 0:
                Change(RowKind.Doubtful, RowKind.Data, _ => true);
                break;
            case TotalRows.Keep:
                Change(RowKind.Total, RowKind.OddData, CanBeData);
                break;
        }

        var totals = Judged(RowKind.Total);
        Note(totals, total => LeftOut(total, canBeUndone: doubtful.Count == 0));
        Note(Judged(RowKind.OddData), Kept);
        return totals;
    }

    private static bool CanBeData(Suspect suspect) => suspect.HasName && suspect.HasNumber;

    /// <summary>Where "Kitchen total" adds up its rows, "Garden total" below a single row is a subtotal too.</summary>
    private void DoubtLookalikes()
    {
        static (TotalLabel, int, bool) FormOf(Suspect suspect) =>
            (suspect.Label, suspect.LabelColumn, TotalLabels.StartsWithTotal(suspect.LabelCell));
        var formsOfSums = _suspects
            .Where((suspect, i) => _kinds[i] >= RowKind.Doubtful && suspect.RowsSummed > 1)
            .Select(FormOf)
            .ToHashSet();
        if (formsOfSums.Count == 0)
        {
            return;
        }

        bool IsAlike(Suspect suspect) => suspect.Label != TotalLabel.None && formsOfSums.Contains(FormOf(suspect));
        Change(RowKind.Data, RowKind.Doubtful, suspect => suspect.RowsSummed > 0 && IsAlike(suspect));
        Change(RowKind.OddData, RowKind.Doubtful, suspect => suspect.Label > TotalLabel.Mention && IsAlike(suspect));
    }

    private List<Suspect> Judged(RowKind kind) => [.. _suspects.Where((_, i) => _kinds[i] == kind)];

    private void Change(RowKind from, RowKind to, Func<Suspect, bool> applies)
    {
        for (var i = 0; i < _suspects.Count; i++)
        {
            if (_kinds[i] == from && applies(_suspects[i]))
            {
                _kinds[i] = to;
            }
        }
    }

    private InvalidAuctionException Question(List<Suspect> doubtful)
    {
        var question = $"{doubtful[0].LabelCell} is ambiguous: it may be a total, or one of the {_layout.Kind.Plural}.";
        var advice = $"Decide with {Told("skip")} or {Told("keep")}.";
        if (doubtful.Count == 1)
        {
            return Header.Sheet.Fault(doubtful[0].Row, $"{question} {advice}");
        }

        var others = Phrases.List(doubtful[1..].ConvertAll(other => $"row {other.Row.Number} ({other.LabelCell})"));
        var byRow = Header.Options.NameOf(TableSetting.SkipRows);
        return Header.Sheet.Fault(
            doubtful[0].Row,
            $"{question} So may {others}. {advice} If only some are totals, keep all, and name those with {byRow}."
        );
    }

    private void Note(List<Suspect> suspects, Func<Suspect, string> sentence)
    {
        var byNumber = suspects.ToDictionary(suspect => suspect.Row.Number);
        Header.NoteEach(suspects.ConvertAll(suspect => suspect.Row), row => sentence(byNumber[row.Number]));
    }

    private string LeftOut(Suspect total, bool canBeUndone)
    {
        var subject = total.Label == TotalLabel.None && !total.HasName ? "a row with no name" : $"{total.LabelCell}";
        var reason = total switch
        {
            { Label: TotalLabel.Benchmark } => "is no bidder",
            { RowsSummed: > 1 } => $"is the total of {PlainWords.Count(total.RowsSummed, "other row")}",
            _ => "was taken for a total",
        };
        var advice = canBeUndone && CanBeData(total) ? $" Read it as data with {Told("keep")}." : "";
        return $"{subject} {reason}, and was left out.{advice}";
    }

    private string Kept(Suspect suspect)
    {
        var advice = Header.Options.NameOf(TableSetting.SkipRows, $"{suspect.Row.Number}");
        return $"{suspect.LabelCell} was read as one of the {_layout.Kind.Plural}. "
            + $"If it is a total, leave it out with {advice}.";
    }

    private string Told(string value) => Header.Options.NameOf(TableSetting.TotalRows, value);
}
