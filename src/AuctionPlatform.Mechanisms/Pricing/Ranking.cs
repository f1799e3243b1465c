namespace AuctionPlatform.Mechanisms.Pricing;

/// <summary>Bids in order of score, best first. Of equal scores, the earlier ranks first.</summary>
/// <param name="Bids">By rank.</param>
/// <param name="Scores">Quality times amount in a sale, and amount less bonus in procurement.</param>
/// <param name="Arrivals">Each one's place in the list that was ranked.</param>
internal sealed record Ranking(Bid[] Bids, Exact[] Scores, int[] Arrivals)
{
    public static Ranking Of(IReadOnlyList<Bid> standing, Direction direction)
    {
        var highestFirst = direction == Direction.Sale;
        var keys = new Exact[standing.Count];
        for (var i = 0; i < keys.Length; i++)
        {
            var score = ScoreOf(standing[i]);
            keys[i] = highestFirst ? score : -score;
        }

        var order = StableSort.Descending(keys);
        var bids = new Bid[keys.Length];
        var scores = new Exact[keys.Length];
        for (var j = 0; j < order.Length; j++)
        {
            bids[j] = standing[order[j]];
            scores[j] = highestFirst ? keys[order[j]] : -keys[order[j]];
        }

        return new Ranking(bids, scores, order);
    }

    public RankedBidder[] WithoutAmounts() =>
        [.. Bids.Select((bid, rank) => new RankedBidder(bid.Bidder, Arrivals[rank], bid.Capacity))];

    private static Exact ScoreOf(Bid bid) =>
        bid switch
        {
            { Quality: { } quality } => quality * bid.Amount,
            { Bonus: { } bonus } => bid.Amount - bonus,
            _ => bid.Amount,
        };
}
