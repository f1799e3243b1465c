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

    /// <summary>A sentence for each of the first few goods that differ.</summary>
    public static IEnumerable<string> Differences(Terms before, IReadOnlyList<Good> after)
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
