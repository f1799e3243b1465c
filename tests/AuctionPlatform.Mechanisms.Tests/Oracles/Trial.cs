using System.Numerics;

namespace AuctionPlatform.Mechanisms.Tests;

/// <summary>One mechanism on one instance, with checks that name the instance when they fail.</summary>
internal sealed class Trial
{
    private readonly long[] _weights;
    private readonly Exact _epsilon;
    private readonly Partition _partition;
    private readonly long[][] _bundles;

    public Trial(string mechanism, long[] weights, int bidders, decimal epsilon)
    {
        (Mechanism, _weights, _epsilon, _partition) = (
            mechanism,
            weights,
            epsilon,
            Make.Partition(mechanism, weights, bidders, epsilon)
        );
        _bundles =
        [
            .. _partition.Bundles.Select(bundle => bundle.Goods.Select(good => weights[Make.Place(good)]).ToArray()),
        ];
        Loads = [.. _bundles.Select(bundle => bundle.Sum())];
        Require(Loads.Length == bidders, "one bundle for each bidder");
    }

    public string Mechanism { get; }

    public long[] Loads { get; }

    public Certificate Certificate => _partition.Certificate;

    public void Require(bool holds, string rule)
    {
        if (!holds)
        {
            Assert.Fail(
                $"{rule}: {Mechanism}, epsilon {_epsilon}, weights {string.Join(' ', _weights)}, gave {Make.Json(_partition)}"
            );
        }
    }

    public void CheckBundles()
    {
        var goods = _partition.Bundles.SelectMany(bundle => bundle.Goods).Select(Make.Place);
        Require(goods.Order().SequenceEqual(Enumerable.Range(0, _weights.Length)), "each good once");
        Require(
            _partition.Bundles.Select(bundle => Make.Whole(bundle.Weight)).SequenceEqual(Loads.OrderDescending()),
            "true weights, heaviest first"
        );
        Require(
            Certificate.Ef1 == BruteForce.IsEf1(_bundles) && Certificate.Efx == BruteForce.IsEfx(_bundles),
            "ef1 and efx"
        );
        Require(Certificate.WelfareRatio.HasValue == Certificate.Ef1, "a welfare ratio exactly where EF1 holds");
        Require(Certificate.EpsilonMet == (Mechanism is "mms" or "maximin" or "nash" ? true : null), "epsilonMet");
    }

    public void CheckCertificate(long share, BigInteger bestProduct)
    {
        var upper = Make.Whole(Certificate.MaximinUpper);
        Require(
            Loads[^1] <= Certificate.MaximinLower && Certificate.MaximinLower <= share && share <= upper,
            "bounds on the share"
        );
        Require(Make.Parts(Certificate.MmsRatio) == (upper == 0 ? 10_000 : Loads[^1] * 10_000 / upper), "mmsRatio");
        Require(
            Certificate.NashRatio <= 1 && IsWithin(Make.Parts(Certificate.NashRatio), 10_000, bestProduct),
            "nashRatio"
        );
    }

    public void CheckPromise(long share, BigInteger bestProduct)
    {
        BigInteger whole = BigInteger.Pow(10, 20),
            epsilon = BigInteger.Parse($"{_epsilon * 1e20m}", null);
        var kept = Mechanism switch
        {
            "round-robin" or "ef1" => Certificate.Ef1 && Certificate.WelfareRatio >= 0.5m,
            "efx" => Certificate.Efx && IsWithin(1_000, 1_061, bestProduct),
            "mms" => 2 * Loads[^1] >= (1 - _epsilon) * share
                && Certificate.MaximinLower >= (1 - _epsilon) * Certificate.MaximinUpper,
            "maximin" => Loads[^1] >= (1 - _epsilon) * share && Loads[^1] >= (1 - _epsilon) * Certificate.MaximinUpper,
            _ => IsWithin(whole, whole + epsilon, bestProduct)
                && (Certificate.NashRatio * (1 + _epsilon) >= 1 || Certificate.NashRatio == 0.9999m),
        };
        Require(kept, "the promise");
    }

    /// <summary>Whether Nash welfare is at least this fraction of the best.</summary>
    private bool IsWithin(BigInteger numerator, BigInteger denominator, BigInteger bestProduct) =>
        BruteForce.Product(Loads) * BigInteger.Pow(denominator, Loads.Length)
        >= bestProduct * BigInteger.Pow(numerator, Loads.Length);
}
