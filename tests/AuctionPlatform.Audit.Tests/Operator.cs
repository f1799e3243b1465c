using System.Security.Cryptography;
using System.Text;
using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>Runs a round in memory with the log's real key, so that it can also cheat and sign the result.</summary>
internal sealed class Operator
{
    private static readonly LogSigner Signer = new("example.org/auctions", SHA256.HashData("seed"u8));
    private static readonly DateTimeOffset Now = new(2030, 1, 31, 12, 0, 0, TimeSpan.Zero);

    private readonly List<string> entries = [];
    private readonly MerkleTree tree = new();
    private readonly Dictionary<int, Opening> openings = [];
    private readonly RoundState round;

    public Operator(RoundTerms terms, string id = "spring")
    {
        var opened = RoundRules.Open(id, terms.ToTerms(), BidSource.Bidders, Now).Value!;
        round = new RoundState(opened);
        Log(opened);
    }

    public static VerifierKey Key { get; } = VerifierKey.Parse(Signer.VerifierKey);

    public static AuditBundle Resign(AuditBundle bundle, IEnumerable<string> entries, string round = "spring")
    {
        var (texts, tree) = (entries.ToList(), new MerkleTree());
        texts.ForEach(text => tree.Append(Encoding.UTF8.GetBytes(text)));
        return bundle with { Entries = texts, Checkpoint = Signer.Sign(round, tree.Size, tree.RootAt(tree.Size)) };
    }

    public static AuditBundle PrivateCopy(AuditBundle bundle, string bidder) => bundle with
    {
        Openings = [.. bundle.Openings.Where(opening => ((BidPlaced)EntryText.Read(bundle.Entries[opening.Index])).Bidder == bidder)],
        Payments = [.. bundle.Payments.Where(payment => payment.Bidder == bidder)],
        Outcome = Settlement.PrivateCopy(bundle.Outcome!, bidder),
    };

    /// <summary>Takes any text as the amount, as a dishonest server could.</summary>
    public Receipt Bid(string bidder, string amount)
    {
        var salt = Salt($"bid {round.Size}");
        var opening = openings[round.Size] = new Opening(round.Size, amount, Convert.ToBase64String(salt));
        Append(new BidPlaced(round.Id, round.Size, Now, bidder, Commitment.Compute(salt, amount)));
        return ReceiptFor(bidder) with { Amount = amount, Salt = opening.Salt };
    }

    public Receipt Withdraw(string bidder)
    {
        Append(RoundRules.Withdraw(round, bidder, Now).Value!);
        return ReceiptFor(bidder);
    }

    public AuditBundle Cancel()
    {
        Append(RoundRules.Cancel(round, "Rain.", Now).Value!);
        return Bundle([], [], null);
    }

    /// <summary>Closes and settles. Whatever the arguments bend, all that follows is made to agree with it.</summary>
    public AuditBundle Settle(Func<Partition, Partition>? bendPartition = null, Func<Outcome, Outcome>? bendOutcome = null)
    {
        Append(RoundRules.Close(round, Now));
        var partition = Settlement.Partition(round);
        partition = bendPartition?.Invoke(partition) ?? partition;
        Append(new Partitioned(round.Id, round.Size, Now, partition.Bundles, partition.Certificate, partition.Warnings));
        var outcome = Settlement.Price(round, partition, bid => Exact.Parse(openings[bid.Index].Amount));
        outcome = bendOutcome?.Invoke(outcome) ?? outcome;
        var awards = outcome.Awards.Select(award => new SettledAward(award.Bidder, Commitment.Compute(Salt(award.Bidder), $"{award.Payment}")));
        Append(new Settled(round.Id, round.Size, Now, [.. awards]));
        return Bundle(
            [.. round.StandingBids().Select(bid => openings[bid.Index])],
            [.. outcome.Awards.Select(award => new PaymentOpening(award.Bidder, $"{award.Payment}", Convert.ToBase64String(Salt(award.Bidder))))],
            outcome);
    }

    private static byte[] Salt(string purpose) => SHA256.HashData(Encoding.UTF8.GetBytes(purpose));

    private AuditBundle Bundle(Opening[] amounts, PaymentOpening[] payments, Outcome? outcome) =>
        new(AuditBundle.CurrentFormat, entries, Checkpoint(), amounts, payments, outcome);

    private Receipt ReceiptFor(string bidder) => new(round.Id, bidder, tree.Size - 1, entries[^1], Checkpoint(), tree.InclusionProof(tree.Size - 1, tree.Size));

    private string Checkpoint() => Signer.Sign(round.Id, tree.Size, tree.RootAt(tree.Size));

    private void Append(Entry entry)
    {
        round.Evolve(entry);
        Log(entry);
    }

    private void Log(Entry entry)
    {
        entries.Add(EntryText.Write(entry));
        tree.Append(Encoding.UTF8.GetBytes(entries[^1]));
    }
}
