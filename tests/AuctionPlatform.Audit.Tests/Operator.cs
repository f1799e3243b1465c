using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>Runs a round in memory with the log's real key, so that it can also cheat and sign the result.</summary>
internal sealed class Operator
{
    public static readonly LogSigner Signer = new("example.org/auctions", SHA256.HashData("seed"u8));
    private static readonly DateTimeOffset Now = new(2030, 1, 31, 12, 0, 0, TimeSpan.Zero);

    private readonly List<string> _entries = [];
    private readonly MerkleTree _tree = new();
    private readonly Dictionary<int, Opening> _openings = [];
    private readonly RoundState _round;

    public Operator(RoundTerms terms, string id = "spring")
    {
        var opened = RoundRules.Open(id, terms.ToTerms(), BidSource.Bidders, Now).Value!;
        _round = new RoundState(opened);
        Log(opened);
    }

    public static VerifierKey Key { get; } = VerifierKey.Parse(Signer.VerifierKey);

    public static AuditBundle Resign(AuditBundle bundle, IEnumerable<string> entries, string round = "spring")
    {
        var (texts, tree) = (entries.ToList(), new MerkleTree());
        texts.ForEach(text => tree.Append(Encoding.UTF8.GetBytes(text)));
        return bundle with { Entries = texts, Checkpoint = Signer.Sign(round, tree.Size, tree.RootAt(tree.Size)) };
    }

    public static AuditBundle PrivateCopy(AuditBundle bundle, string bidder) =>
        bundle with
        {
            Openings =
            [
                .. bundle.Openings.Where(opening =>
                    ((BidPlaced)EntryText.Read(bundle.Entries[opening.Index])).Bidder == bidder
                ),
            ],
            Payments = [.. bundle.Payments.Where(payment => payment.Bidder == bidder)],
            Outcome = Settlement.PrivateCopy(bundle.Outcome!, bidder),
        };

    /// <summary>Takes any text as the amount, as a dishonest server could.</summary>
    public Receipt Bid(string bidder, string amount, Exact? capacity = null)
    {
        var salt = Salt($"bid {_round.Size}");
        var opening = _openings[_round.Size] = new Opening(_round.Size, amount, Convert.ToBase64String(salt));
        Append(
            new BidPlaced(_round.Id, _round.Size, Now, bidder, Commitment.Compute(salt, amount)) { Capacity = capacity }
        );
        return ReceiptFor(bidder) with { Amount = amount, Salt = opening.Salt };
    }

    public Receipt Withdraw(string bidder)
    {
        Append(RoundRules.Withdraw(_round, bidder, Now).Value!);
        return ReceiptFor(bidder);
    }

    public AuditBundle Cancel()
    {
        Append(RoundRules.Cancel(_round, "Rain.", Now).Value!);
        return Bundle([], [], null);
    }

    /// <summary>Closes and settles. Whatever the arguments bend, all that follows is made to agree with it.</summary>
    public AuditBundle Settle(
        Func<Partition, Partition>? bendPartition = null,
        Func<Outcome, Outcome>? bendOutcome = null
    )
    {
        Append(RoundRules.Close(_round, Now));
        Exact AmountOf(BidPlaced bid) => Exact.Parse(_openings[bid.Index].Amount);
        var partition = Settlement.PartitionByRanking(_round, () => Settlement.Ranking(_round, AmountOf));
        partition = bendPartition?.Invoke(partition) ?? partition;
        Append(
            new Partitioned(_round.Id, _round.Size, Now, partition.Bundles, partition.Certificate, partition.Warnings)
        );
        var outcome = Settlement.Price(_round, partition, AmountOf);
        outcome = bendOutcome?.Invoke(outcome) ?? outcome;
        var awards = outcome.Awards.Select(award => new SettledAward(
            award.Bidder,
            Commitment.Compute(Salt(award.Bidder), $"{award.Payment}")
        ));
        Append(new Settled(_round.Id, _round.Size, Now, [.. awards]));
        return Bundle(
            [.. _round.StandingBids().Select(bid => _openings[bid.Index])],
            [
                .. outcome.Awards.Select(award => new PaymentOpening(
                    award.Bidder,
                    $"{award.Payment}",
                    Convert.ToBase64String(Salt(award.Bidder))
                )),
            ],
            outcome
        );
    }

    private static byte[] Salt(string purpose) => SHA256.HashData(Encoding.UTF8.GetBytes(purpose));

    private AuditBundle Bundle(Opening[] amounts, PaymentOpening[] payments, Outcome? outcome) =>
        new(AuditBundle.FormatOf(_round), _entries, Checkpoint(), amounts, payments, outcome);

    private Receipt ReceiptFor(string bidder) =>
        new(
            _round.Id,
            bidder,
            _tree.Size - 1,
            _entries[^1],
            Checkpoint(),
            _tree.InclusionProof(_tree.Size - 1, _tree.Size)
        );

    private string Checkpoint() => Signer.Sign(_round.Id, _tree.Size, _tree.RootAt(_tree.Size));

    private void Append(Entry entry)
    {
        _round.Evolve(entry);
        Log(entry);
    }

    private void Log(Entry entry)
    {
        _entries.Add(EntryText.Write(entry));
        _tree.Append(Encoding.UTF8.GetBytes(_entries[^1]));
    }
}
