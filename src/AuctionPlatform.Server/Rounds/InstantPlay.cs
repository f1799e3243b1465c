using AuctionPlatform.EventStore.Instant;

namespace AuctionPlatform.Server.Rounds;

/// <summary>Takes an instant round from its first entry to its last, in memory.</summary>
internal sealed class InstantPlay(Opened opened)
{
    private readonly RoundState _round = new(opened);
    private readonly SaltSeed _seed = SaltSeed.New();
    private readonly List<byte[]> _entries = [EntryText.WriteUtf8(opened)];
    private readonly List<Exact> _amounts = [];
    private readonly List<string> _commitments = [];
    private readonly List<Rejection> _rejected = [];
    private OutcomeSecret? _outcome;

    public void Bid(Bid bid)
    {
        var secret = new BidSecret(bid.Amount.ToString(), _seed.OfBid(_round.Size));
        var placed = RoundRules.Bid(_round, bid, secret.Commit(), opened.At);
        if (placed.Refused)
        {
            _rejected.Add(new(bid.Bidder, placed.Refusal.Message));
            return;
        }

        Add(placed.Value);
        _amounts.Add(bid.Amount);
        _commitments.Add(placed.Value.Commitment);
    }

    /// <summary>Closes the round, and settles it unless it had too few bids.</summary>
    public void Finish(Clock clock, CancellationToken cancel)
    {
        Add(RoundRules.Close(_round, opened.At) with { By = opened.By });
        if (_round.IsFinished)
        {
            return;
        }

        var verdict = Settler.Decide(_round, bid => _amounts[bid.Index - 1], _seed, clock, cancel);
        Add(verdict.Partitioned);
        Add(verdict.Settled);
        _commitments.AddRange(verdict.Settled.Awards.Select(award => award.Commitment));
        _outcome = verdict.Secret;
    }

    public RoundView Reply() => _round.ViewAt(opened.At) with { Outcome = _outcome?.Outcome, Rejected = _rejected };

    public PlayedRound ToStore(byte[] request) =>
        new(
            Streams.OfRound(opened.Round),
            request,
            _entries,
            [.. _amounts.Select(amount => amount.ToString())],
            _seed,
            _outcome
        )
        {
            KnownCommitments = _commitments,
        };

    private void Add(Entry entry)
    {
        _round.Evolve(entry);
        _entries.Add(EntryText.WriteUtf8(entry));
    }
}
