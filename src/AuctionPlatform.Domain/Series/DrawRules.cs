using System.Collections.Concurrent;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Domain.Series;

/// <summary>A draw that has been computed.</summary>
/// <param name="Opened">The first entry of the instant round that it stands for.</param>
/// <param name="Bids">The standing bids that took part, earliest first.</param>
/// <param name="Outcome">Null if they were too few.</param>
/// <param name="Figures">What is kept of the outcome.</param>
internal sealed record PlayedDraw(Opened Opened, IReadOnlyList<SeriesBid> Bids, Outcome? Outcome, DrawFigures Figures);

/// <summary>
/// Draws on one set of a series' terms. The server and the audit share it. A partition needs no bid, so each is
/// computed once. It is thread-safe.
/// </summary>
internal sealed class DrawRules(SeriesTerms entry)
{
    private const int KeptPartitions = 256;

    private readonly Dictionary<string, RosterLine>? _roster = entry.Terms.Roster?.ToDictionary(line => line.Bidder);
    private readonly ConcurrentDictionary<PartitionKey, Partition> _partitions = new();

    /// <summary>The first entry of a draw's round. Its roster is the candidates, so nobody else sees it.</summary>
    /// <param name="batch">Its batch.</param>
    /// <param name="draw">What was asked.</param>
    /// <param name="standing">The bidders whose bids stand, who are the candidates unless it names some.</param>
    public Opened Open(DrawBatch batch, DrawEntry draw, IEnumerable<string> standing)
    {
        var candidates = draw.Candidates
            ?? standing.Order(StringComparer.Ordinal).Select(bidder => new Candidate(bidder));
        var terms = entry.Terms with
        {
            Goods = draw.Goods ?? entry.Terms.Goods,
            Roster = [.. candidates.Select(LineOf).OfType<RosterLine>()],
            FirmDeadline = null,
            Disclosure = entry.Terms.Disclosure == Disclosure.Private ? Disclosure.Private : Disclosure.Public,
        };
        return new(draw.Round, 0, batch.At, terms, entry.MechanismVersion, BidSource.Operator)
        {
            By = draw.By,
            Series = batch.Series,
            SeriesSize = batch.SeriesSize,
        };
    }

    /// <summary>Settles a draw among the bids that stand.</summary>
    /// <param name="series">The series, as it stood for the batch.</param>
    /// <param name="batch">The draw's batch.</param>
    /// <param name="draw">What was asked.</param>
    /// <param name="spentOf">For a bid with a budget, why it sits out, or null if it does not.</param>
    /// <param name="amountOf">The amount behind a bid. It is asked only if the draw settles.</param>
    /// <param name="cancel">Aborts the work.</param>
    /// <exception cref="InvalidAuctionException">The goods or the qualities do not fit the terms.</exception>
    public PlayedDraw Play(
        SeriesState series,
        DrawBatch batch,
        DrawEntry draw,
        Func<SeriesBid, SpentBudget?> spentOf,
        Func<SeriesBid, Exact> amountOf,
        CancellationToken cancel = default
    )
    {
        var opened = Open(batch, draw, series.StandingBids().Select(bid => bid.Bidder));
        var terms = opened.Terms;
        RoundValidation.Check(opened);

        List<(SeriesBid Bid, RosterLine Line)> taking = new(terms.Roster!.Count);
        List<SpentBudget>? satOut = null;
        foreach (var line in terms.Roster)
        {
            if (series.StandingBidOf(line.Bidder) is not { } bid)
            {
                continue;
            }

            if (bid.Budget is not null && spentOf(bid) is { } spent)
            {
                satOut ??= [];
                satOut.Add(spent);
                continue;
            }

            taking.Add((bid, line));
        }

        taking.Sort((one, other) => one.Bid.Index.CompareTo(other.Bid.Index));
        var standing = taking.ConvertAll(one => one.Bid);
        if (taking.Count < terms.MinBids)
        {
            return new(opened, standing, null, new(taking.Count, null, satOut));
        }

        var bids = taking.ConvertAll(one => BidOf(one.Bid, one.Line, amountOf(one.Bid)));
        var outcome = Auctioneer.Price(
            terms,
            entry.MechanismVersion,
            PartitionFor(terms, draw, bids, cancel),
            bids,
            cancel
        );
        return new(opened, standing, outcome, new(bids.Count, WinnersOf(outcome, taking), satOut));
    }

    private static Bid BidOf(SeriesBid bid, RosterLine line, Exact amount) =>
        new(bid.Bidder, amount, line.Quality, line.Weights)
        {
            Capacity = Capacities.Least(bid.Capacity, line.Capacity),
            Bonus = line.Bonus,
        };

    private static List<DrawWinner> WinnersOf(Outcome outcome, List<(SeriesBid Bid, RosterLine Line)> taking)
    {
        var byBidder = taking.ToDictionary(one => one.Bid.Bidder);
        List<DrawWinner> winners = [];
        foreach (var award in outcome.Awards.Where(award => award.Goods.Count > 0))
        {
            var (bid, line) = byBidder[award.Bidder];
            winners.Add(new(award.Bidder, award.Weight, award.Payment!.Value, line.Quality * award.Weight, bid.Budget));
        }

        return winners;
    }

    /// <summary>Null for a candidate that the series' roster leaves out.</summary>
    private RosterLine? LineOf(Candidate candidate)
    {
        if (_roster is null)
        {
            return new(candidate.Bidder, candidate.Quality);
        }

        return _roster.GetValueOrDefault(candidate.Bidder) is { } line
            ? line with
            {
                Quality = candidate.Quality ?? line.Quality,
            }
            : null;
    }

    private Partition PartitionFor(RoundTerms terms, DrawEntry draw, List<Bid> bids, CancellationToken cancel)
    {
        var version = entry.MechanismVersion;
        if (terms.Mechanism == Auctioneer.PersonalMechanism)
        {
            return Auctioneer.PartitionPersonal(
                terms,
                version,
                bids.ToDictionary(bid => bid.Bidder, bid => bid.Weights!),
                cancel
            );
        }

        if (terms.Mechanism == Auctioneer.CapacityMechanism)
        {
            var arrivals = bids.Index().ToDictionary(bid => bid.Item.Bidder, bid => bid.Index);
            var ranked = Auctioneer
                .Rank(terms, bids)
                .Select(bid => new RankedBidder(bid.Bidder, arrivals[bid.Bidder], bid.Capacity));
            return Capacities.Partition(terms, version, [.. ranked], cancel);
        }

        var key = new PartitionKey(draw.Goods ?? [], terms.BundlesFor(bids.Count));
        if (_partitions.TryGetValue(key, out var known))
        {
            return known;
        }

        if (_partitions.Count >= KeptPartitions)
        {
            _partitions.Clear();
        }

        return _partitions[key] = Auctioneer.Partition(terms, version, bids.Count, cancel);
    }

    /// <param name="Goods">Empty for the series' own.</param>
    /// <param name="Bundles">How many winners there are.</param>
    private readonly record struct PartitionKey(IReadOnlyList<Good> Goods, int Bundles)
    {
        public bool Equals(PartitionKey other) => Bundles == other.Bundles && Goods.SequenceEqual(other.Goods);

        public override int GetHashCode() => Goods.Aggregate(Bundles, HashCode.Combine);
    }
}
