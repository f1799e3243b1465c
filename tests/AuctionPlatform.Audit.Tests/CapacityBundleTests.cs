using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

public sealed class CapacityBundleTests
{
    [Fact]
    public void Every_honest_round_with_capacities_or_bonuses_verifies_in_full_and_in_each_private_copy()
    {
        var random = new Random(8);
        Exact? Sometimes(int most) => random.Next(3) == 0 ? (Exact?)null : random.Next(1, most);
        for (var trial = 0; trial < 60; trial++)
        {
            var mechanism = random.GetItems(["capacity", "capacity", "positions"], 1)[0];
            Exact? Capacity() => mechanism == "capacity" ? Sometimes(20) : null;
            string[] bidders = [.. Enumerable.Range(0, random.Next(6)).Select(i => $"b{i}")];
            var roster = bidders
                .Append("idle")
                .Select(bidder => new RosterLine(bidder) { Capacity = Capacity(), Bonus = Sometimes(4) });
            var server = new Operator(Rounds.Named("procurement") with { Mechanism = mechanism, Roster = [.. roster] });
            Array.ForEach(bidders, bidder => server.Bid(bidder, $"{random.Next(15, 21)}", Capacity()));

            var bundle = server.Settle();

            Assert.Equal("auction-audit/3", bundle.Format);
            Assert.Empty(BundleVerifier.Verify(bundle, Operator.Key).LeftOut);
            Assert.All(bidders, bidder =>
                Assert.Contains(VerifyCopy(bundle, bidder).Checked, line =>
                    line.StartsWith("Partition", StringComparison.Ordinal)
                )
            );
        }
    }

    [Fact]
    public void A_private_copy_shows_a_split_that_the_ranking_and_the_capacities_do_not_give()
    {
        var bundle = Rounds.Bidding(Rounds.Named("capacity")).Server.Settle();
        var swapped = bundle.Entries.Select(entry =>
            EntryText.Read(entry) is Partitioned split
                ? EntryText.Write(split with { Bundles = [.. split.Bundles.Reverse()] })
                : entry
        );

        var failure = Assert.Throws<VerificationException>(() => VerifyCopy(Operator.Resign(bundle, swapped), "bolt"));

        Assert.Contains("not the one that the ranking and the capacities give", failure.Message);
    }

    [Fact]
    public void A_private_copy_shows_underpayment_for_weight_that_no_rival_could_take()
    {
        var server = new Operator(Rounds.Named("capacity"));
        server.Bid("bolt", "4");
        server.Bid("cora", "5");

        var bundle = server.Settle(bendOutcome: outcome =>
            outcome with
            {
                Awards = [outcome.Awards[0] with { Payment = outcome.Awards[0].Weight * 5 }, outcome.Awards[1]],
            }
        );

        Assert.Contains(
            "whatever the others bid",
            Assert.Throws<VerificationException>(() => VerifyCopy(bundle, "bolt")).Message
        );
    }

    [Fact]
    public void The_lesser_of_the_rosters_capacity_and_the_bids_counts()
    {
        var server = new Operator(Rounds.Named("capacity"));
        server.Bid("bolt", "4", capacity: 100);
        server.Bid("cora", "5", capacity: 3);

        Assert.Equal([12, 3], server.Settle().Outcome!.Awards.Select(award => award.Capacity));
    }

    [Fact]
    public void A_capacity_is_no_legal_part_of_another_mechanisms_log() =>
        Assert.Contains(
            "choose the mechanism capacity",
            Assert
                .Throws<IllegalHistoryException>(() => new Operator(Rounds.Terms).Bid("bolt", "4", capacity: 3))
                .Message
        );

    private static Verification VerifyCopy(AuditBundle bundle, string bidder) =>
        BundleVerifier.Verify(Operator.PrivateCopy(bundle, bidder), Operator.Key, allowPartial: true);
}
