namespace AuctionPlatform.Mechanisms.Pricing;

/// <summary>Lemma 1: each step up in weight is priced at the score that wins it.</summary>
internal static class Myerson
{
    /// <summary>Each rank's payment in a sorted allocation, from each rank's weight, bid and score.</summary>
    public static Exact[] Payments(Terms terms, Exact[] weights, Bid[] bids, Exact[] scores)
    {
        var reserve = terms.Reserve ?? Exact.Zero;
        if (Auctioneer.TakesOwnWeights(terms.Mechanism))
        {
            // No amount moves a bundle of nash-personal, so its only step is at the reserve.
            // ef1-personal is priced alike, though for it that is not Lemma 1.
            return Array.ConvertAll(weights, weight => reserve * weight);
        }

        return terms.Direction == Direction.Sale
            ? Sale(weights, bids, scores, reserve)
            : Procurement(weights, bids, scores, reserve);
    }

    /// <summary>Each rank's payment, from the weight that each winner would get at its own rank and below.</summary>
    public static Exact[] Payments(Terms terms, List<Exact>[] weightsByRank, Ranking ranking)
    {
        var payments = new Exact[ranking.Bids.Length];
        for (var j = 0; j < weightsByRank.Length; j++)
        {
            var weights = weightsByRank[j];
            for (var fallen = 0; fallen < weights.Count; fallen++)
            {
                var step = weights[fallen] - weights.ElementAtOrDefault(fallen + 1);
                payments[j] += step * PriceOfStep(terms, ranking, j, rival: j + fallen + 1);
            }
        }

        return payments;
    }

    /// <summary>The worst price with which rank j still beats a rival and meets the reserve.</summary>
    private static Exact PriceOfStep(Terms terms, Ranking ranking, int j, int rival)
    {
        var bid = ranking.Bids[j];
        var atReserve = (bid.Quality ?? Exact.One) * (terms.Reserve ?? Exact.Zero);
        if (rival == ranking.Bids.Length)
        {
            return atReserve;
        }

        var atRival = ranking.Scores[rival] + (bid.Bonus ?? Exact.Zero);
        var meetsReserve = terms.Direction == Direction.Sale ? atRival >= atReserve : atRival <= atReserve;
        return meetsReserve ? atRival : atReserve;
    }

    /// <summary>Rank j pays the sum over k ≥ j of max(sₖ₊₁, q·r) · (Wₖ − Wₖ₊₁).</summary>
    private static Exact[] Sale(Exact[] weights, Bid[] bids, Exact[] scores, Exact reserve)
    {
        var payments = StepsFrom(weights, scores, Exact.Zero);
        if (reserve.Sign == 0)
        {
            return payments;
        }

        // Rank j reads only sums from j on, so it may overwrite its own.
        for (var j = 0; j < bids.Length; j++)
        {
            var floor = bids[j].Quality is { } quality ? quality * reserve : reserve;
            var k = LastAtLeast(scores, floor, j);
            payments[j] = payments[j] - payments[k] + (floor * weights[k]);
        }

        return payments;
    }

    /// <summary>
    /// Rank j, with bonus b, is paid the sum over k ≥ j of min(sₖ₊₁ + b, R) · (Wₖ − Wₖ₊₁), where the ceiling R
    /// follows the last score.
    /// </summary>
    private static Exact[] Procurement(Exact[] weights, Bid[] bids, Exact[] scores, Exact ceiling)
    {
        var payments = StepsFrom(weights, scores, ceiling);
        Exact[]? falling = null;

        // Rank j reads only sums from j on, so it may overwrite its own.
        for (var j = 0; j < bids.Length; j++)
        {
            if (bids[j].Bonus is not { } bonus)
            {
                continue;
            }

            falling ??= Array.ConvertAll(scores, score => -score);
            var k = LastAtLeast(falling, bonus - ceiling, j);
            payments[j] = payments[j] - payments[k] + (bonus * (weights[j] - weights[k])) + (ceiling * weights[k]);
        }

        return payments;
    }

    private static Exact[] StepsFrom(Exact[] weights, Exact[] scores, Exact afterLast)
    {
        var sums = new Exact[scores.Length];
        var (sum, nextScore, nextWeight) = (Exact.Zero, afterLast, Exact.Zero);
        for (var k = scores.Length - 1; k >= 0; k--)
        {
            var weight = weights[k];
            sum += nextScore * (weight - nextWeight);
            sums[k] = sum;
            (nextScore, nextWeight) = (scores[k], weight);
        }

        return sums;
    }

    /// <summary>The last rank whose score reaches the floor. The score of rank <paramref name="low"/> does.</summary>
    private static int LastAtLeast(Exact[] scores, Exact floor, int low)
    {
        var high = scores.Length - 1;
        if (scores[high] >= floor)
        {
            return high;
        }

        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            (low, high) = scores[middle] >= floor ? (middle, high) : (low, middle);
        }

        return low;
    }
}
