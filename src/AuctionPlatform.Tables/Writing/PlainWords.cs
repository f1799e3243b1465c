using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Tables;

/// <summary>Sentences for someone who has never read the paper. They hold no user's text.</summary>
public static class PlainWords
{
    public static string Count(long count, string noun) =>
        FormattableString.Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>What a certificate proves.</summary>
    public static IEnumerable<string> Fairness(Certificate proof)
    {
        yield return "The goods were split into bundles with no look at any amount.";
        yield return proof switch
        {
            { Efx: true } => "Nobody envies another's bundle once any one good is taken out of it (EFX, and so EF1).",
            { Ef1: true } => "Nobody envies another's bundle once its heaviest good is taken out (EF1).",
            _ => "This split is not EF1: some bundle outweighs another by more than its heaviest good.",
        };
        if (proof is { MmsRatio: { } share, MaximinUpper.Sign: > 0 })
        {
            yield return $"The lightest bundle has {Share(share)} of what any split could promise everyone (the maximin share).";
            yield return $"The bundles' geometric mean (Nash welfare) is {Share(proof.NashRatio ?? 0)} of the best possible.";
        }

        if (proof.WelfareRatio is { } ratio)
        {
            yield return $"Whatever the bids, welfare is {Share(ratio)} of that of the best EF1 split.";
        }

        if (proof.EpsilonMet == false)
        {
            yield return "The search reached its step limit before it proved epsilon. The figures above still hold.";
        }
    }

    /// <summary>Why it pays to bid the truth.</summary>
    public static string[] Pricing(string mechanism, Direction direction) =>
        [
            .. (mechanism, direction) switch
            {
                (Auctioneer.PersonalMechanism, _) =>
                [
                    "Each bundle follows from its bidder's public weights, and costs the reserve for each unit.",
                ],
                (_, Direction.Sale) => new[]
                {
                    "A higher bid (times the bidder's quality, if it has one) gets a heavier bundle.",
                    "Each unit costs the lowest bid that would still have won it, which rivals and the reserve set.",
                },
                _ =>
                [
                    "A lower bid gets a heavier bundle.",
                    "Each unit earns the highest bid that would still have won it, which rivals and the reserve set.",
                ],
            },
            "So no bidder could have done better with another bid.",
        ];

    private static string Share(Exact ratio) => ratio == 1 ? "100%" : $"at least {ratio * 100}%";
}
