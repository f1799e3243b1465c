using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Text.PlainWords;
using static AuctionPlatform.Text.Words;

namespace AuctionPlatform.Text;

/// <summary>What an amendment changes, for people.</summary>
public static class AmendmentWords
{
    private const int NamedGoods = 12;

    /// <summary>Such as "the deadline and the goods".</summary>
    public static string Changed(AmendmentView amendment) => Listed([.. amendment.Changes.Select(NameOfField)]);

    /// <summary>What changed, why, and what became of the bids.</summary>
    public static string Told(AmendmentView amendment) =>
        $"the operator changed {Changed(amendment)}. “{amendment.Reason}” "
        + (amendment.VoidsBids ? "Earlier bids became void." : "Bids stayed.");

    /// <summary>Sentences on the reserve and the goods that each amendment changed, by the index of its entry.</summary>
    /// <param name="entries">A round's first entry and its amendments, in order. Others are passed over.</param>
    public static ILookup<int, string> Details(IEnumerable<Entry> entries)
    {
        List<(int Index, string Sentence)> details = [];
        RoundTerms? terms = null;
        foreach (var entry in entries)
        {
            terms ??= (entry as Opened)?.Terms;
            if (entry is Amended amended && terms is not null)
            {
                details.AddRange(
                    Details(terms, amended.Reserve, amended.Goods).Select(sentence => (amended.Index, sentence))
                );
                terms = amended.ApplyTo(terms);
            }
        }

        return details.ToLookup(detail => detail.Index, detail => detail.Sentence);
    }

    public static IEnumerable<string> Details(Terms before, Exact? reserve, IReadOnlyList<Good>? goods)
    {
        var ofGoods = goods is null ? [] : Differences(before, goods);
        return reserve is null
            ? ofGoods
            : ofGoods.Prepend(
                $"The reserve goes from {Money(before.Reserve, before)} to {Money(reserve, before)} {Per(before)}."
            );
    }

    /// <summary>A sentence for each of the first few goods that differ.</summary>
    private static List<string> Differences(Terms before, IReadOnlyList<Good> after)
    {
        var old = before.Goods.ToDictionary(good => good.Id, good => good.Weight);
        var kept = after.Select(good => good.Id).ToHashSet();
        List<string> sentences =
        [
            .. after.Where(good => !old.TryGetValue(good.Id, out var weight) || weight != good.Weight).Select(Describe),
            .. before.Goods.Where(good => !kept.Contains(good.Id)).Select(good => $"{good.Id} is taken out."),
        ];
        return sentences.Count switch
        {
            0 => ["The goods change only their order."],
            <= NamedGoods => sentences,
            _ =>
            [
                .. sentences[..NamedGoods],
                $"There is a change to {Count(sentences.Count - NamedGoods, "more good")}.",
            ],
        };

        string Describe(Good good) =>
            old.TryGetValue(good.Id, out var weight)
                ? $"{good.Id} goes from {Number(weight)} to {Units(good.Weight, before.Unit)}."
                : $"{good.Id} is added, with {Units(good.Weight, before.Unit)}.";
    }

    private static string NameOfField(string field) =>
        field switch
        {
            "closesAt" => "the deadline",
            "invite" => "who is invited",
            _ => $"the {field}",
        };
}
