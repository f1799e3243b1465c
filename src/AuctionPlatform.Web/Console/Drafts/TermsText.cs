using AuctionPlatform.Tables;
using AuctionPlatform.Web.WebConsole.Frame;

namespace AuctionPlatform.Web.WebConsole.Drafts;

/// <summary>A round's terms as a form holds them, for a copy or an amendment.</summary>
internal static class TermsText
{
    private static readonly (string Heading, Func<RosterLine, Exact?> Of)[] RosterColumns =
    [
        ("quality", line => line.Quality),
        ("capacity", line => line.Capacity),
        ("bonus", line => line.Bonus),
    ];

    /// <summary>Fills in a draft with every term but the times.</summary>
    public static void Fill(Form form, RoundView round)
    {
        form["like"] = round.Id;
        form["direction"] = round.Direction == Direction.Procurement ? "procurement" : "sale";
        form["goods"] = Goods(round);
        form["title"] = round.Title ?? "";
        form["unit"] = round.Unit ?? "";
        form["description"] = round.Description ?? "";
        form["mechanism"] = round.Mechanism;
        form["maxWinners"] = FormattableString.Invariant($"{round.MaxWinners}");
        form["maxWeight"] = TypedNumber.Write(round.MaxWeight);
        form["reserve"] = TypedNumber.Write(round.Reserve);
        form["currency"] = round.Currency ?? "";
        form["roster"] = Roster(round);
        form["billing"] = round.Billing == BillingBasis.Delivery ? "delivery" : "";
        form["disclosure"] = round.Disclosure switch
        {
            Disclosure.Public => "public",
            Disclosure.Open => "open",
            _ => "",
        };
        form["least"] = FormattableString.Invariant($"{round.MinBids}");
        form["trustees"] = string.Join(", ", round.Trustees?.Ids ?? []);
        form["threshold"] = FormattableString.Invariant($"{round.Trustees?.Threshold}");

        // Left empty, these keep "More terms" folded.
        var defaults = new Terms { Goods = [] };
        form["epsilon"] = round.Epsilon == defaults.Epsilon ? "" : TypedNumber.Write(round.Epsilon);
        form["decimals"] =
            round.Decimals == CurrencyLabel.Decimals(round.Currency)
                ? ""
                : FormattableString.Invariant($"{round.Decimals}");
        if (round.ClosesAt is not null && round.FirmDeadline != true)
        {
            form["firm"] = "";
        }
    }

    public static string Goods(Terms terms) =>
        CsvText.Of([
            ["good", "weight"],
            .. terms.Goods.Select(string?[] (good) => [good.Id, TypedNumber.Write(good.Weight)]),
        ]);

    public static string Roster(RoundTerms terms)
    {
        if (terms.Roster is not { } roster)
        {
            return "";
        }

        var columns = RosterColumns.Where(column => roster.Any(line => column.Of(line) is not null)).ToList();
        string[] goods = roster.Any(line => line.Weights is not null) ? [.. terms.Goods.Select(good => good.Id)] : [];
        return CsvText.Of([
            ["bidder", .. columns.Select(column => column.Heading), .. goods],
            .. roster.Select(Row),
        ]);

        string?[] Row(RosterLine line) =>
            [
                line.Bidder,
                .. columns.Select(column => TypedNumber.Write(column.Of(line))),
                .. goods.Select(good => TypedNumber.Write(line.Weights?.GetValueOrDefault(good))),
            ];
    }

    /// <summary>
    /// The original's own goods if the form still holds them untouched, and otherwise what the form holds. Reading them
    /// back would trim their names, and take a good named Total for a sum.
    /// </summary>
    public static IReadOnlyList<Good>? ReadGoods(Form form, DraftTables tables, Terms? original)
    {
        if (original is null || !IsUntouched(form, "goods", Goods(original)))
        {
            return tables.Goods();
        }

        if (form["kept-name"].Length > 0)
        {
            // A file takes the place of goods that nobody typed.
            form["goods"] = "";
            return tables.Goods();
        }

        var saysHowToRead = DraftTables.Labels.Keys.Any(setting => form[$"{setting}"].Length > 0);
        return saysHowToRead ? tables.Goods() : original.Goods;
    }

    /// <summary>Whether a field holds what it was filled with. A browser rewrites line breaks.</summary>
    public static bool IsUntouched(Form form, string field, string? filled) =>
        form[field].ReplaceLineEndings("\n") == (filled ?? "").Trim().ReplaceLineEndings("\n");
}
