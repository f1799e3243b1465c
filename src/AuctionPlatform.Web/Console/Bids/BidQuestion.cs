namespace AuctionPlatform.Web.WebConsole.Bids;

/// <summary>An amount that its bidder must confirm.</summary>
/// <param name="Amount">What was typed.</param>
/// <param name="Odd">What it is far from, or null if there is nothing to compare it with.</param>
public sealed record BidQuestion(Exact Amount, OddAmount? Odd)
{
    /// <summary>Null if a figure that is known shows the amount to be in keeping.</summary>
    public static BidQuestion? On(Exact amount, Exact? standing, Exact? last, Exact? reserve)
    {
        var odd = OddAmount.Find(amount, standing, last, reserve);
        var canCompare = new[] { standing, last, reserve }.Any(figure => figure is { Sign: > 0 });
        return odd is null && canCompare ? null : new(amount, odd);
    }
}
