using AuctionPlatform.Domain.Proofs;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Audit.Tests;

/// <summary>Forgeries that are consistent in themselves and signed with the log's real key.</summary>
public sealed class ForgeryTests
{
    [Fact]
    public void A_dropped_bid_is_caught_by_its_receipt()
    {
        var (honest, forger) = (new Operator(Rounds.Terms), new Operator(Rounds.Terms));
        Assert.Equal(honest.Bid("acme", "5").Checkpoint, forger.Bid("acme", "5").Checkpoint);
        var receipt = honest.Bid("bolt", "6");
        var forged = forger.Settle();

        Assert.Empty(BundleVerifier.Verify(forged, Operator.Key).LeftOut);
        Assert.Contains("lacks the receipt's bid of 6 by 'bolt'", Failure(forged, receipt));
    }

    [Fact]
    public void A_rewritten_past_is_caught_by_any_later_receipt() =>
        Assert.Contains(
            "does not extend the receipt",
            Failure(Rounds.Bidding(Rounds.Terms with { Reserve = 2 }).Server.Settle(), Rounds.Bidding().Bolt)
        );

    [Fact]
    public void A_later_entry_in_a_bidders_name_shows()
    {
        var (server, receipt, _) = Rounds.Bidding();
        server.Withdraw("bolt");

        Assert.Contains("later entry for 'bolt', entry 7 (withdrawn)", Failure(server.Settle(), receipt));
    }

    [Fact]
    public void A_receipt_of_another_round_proves_nothing() =>
        Assert.Contains(
            "round 'autumn'",
            Failure(Rounds.Bidding().Server.Settle(), new Operator(Rounds.Terms, "autumn").Bid("bolt", "2"))
        );

    [Fact]
    public void A_bid_after_close_is_illegal()
    {
        var bundle = Rounds.Bidding().Server.Settle();
        var entries = bundle.Entries.Select(EntryText.Read).ToList();
        (entries[6], entries[7]) = (entries[7] with { Index = 6 }, entries[6] with { Index = 7 });

        Assert.Contains(
            "Entry 7 (bid) is not legal: it comes after the round closed",
            Failure(Operator.Resign(bundle, entries.Select(EntryText.Write)))
        );
    }

    [Fact]
    public void A_partition_that_favours_someone_shows_even_in_a_private_copy()
    {
        var forged = Rounds
            .Bidding()
            .Server.Settle(bendPartition: honest =>
                honest with
                {
                    Bundles = [new(["top", "tile", "tick"], 11.125m), new(["side"], 5.5m), new(["foot"], 3)],
                }
            );

        Assert.Contains("partition in entry 8 is not the one that the terms give: bundles[0].goods", Failure(forged));
        Assert.Contains("partition in entry 8", Failure(Operator.PrivateCopy(forged, "bolt"), partial: true));
    }

    [Fact]
    public void A_wrong_payment_is_named() =>
        Assert.Contains("payment of 12 for 'bolt', but the bids give 10.875", Failure(WithPayment(1, 12)));

    [Theory]
    [InlineData(1, "bolt", 25, "at most 24.373125")]
    [InlineData(1, "bolt", 5, "at least 5.625")]
    [InlineData(2, "cora", 4, "at most 3")]
    public void A_payment_that_no_rivals_could_cause_shows_even_in_a_private_copy(
        int place,
        string bidder,
        int payment,
        string bound
    ) => Assert.Contains(bound, Failure(Operator.PrivateCopy(WithPayment(place, payment), bidder), partial: true));

    [Fact]
    public void A_wrong_ranking_is_named()
    {
        var forged = Rounds
            .Bidding()
            .Server.Settle(bendOutcome: honest =>
                honest with
                {
                    Awards = [honest.Awards[1], honest.Awards[0], honest.Awards[2]],
                }
            );
        var twoOpened = forged with
        {
            Openings = [.. forged.Openings.Take(2)],
            Outcome = Settlement.PrivateCopy(forged.Outcome!, "acme"),
        };

        Assert.Contains("rank 1 to 'bolt', but the bids give it to 'acme'", Failure(forged));
        Assert.Contains("ranks 'bolt' above 'acme'", Failure(twoOpened, partial: true));
    }

    [Fact]
    public void A_digit_cannot_move_from_an_amount_into_its_salt()
    {
        var bundle = Rounds.Bidding().Server.Settle();
        var moved = bundle.Openings[0] with
        {
            Amount = "5.25",
            Salt = Convert.ToBase64String([.. Convert.FromBase64String(bundle.Openings[0].Salt), (byte)'1']),
        };

        Assert.Equal("15.25", bundle.Openings[0].Amount);
        Assert.Contains(
            "not exactly 32 bytes",
            Failure(bundle with { Openings = [moved, .. bundle.Openings.Skip(1)] })
        );
    }

    [Theory]
    [InlineData("5.0")]
    [InlineData("05")]
    [InlineData("5.")]
    [InlineData("+5")]
    [InlineData("5e0")]
    public void An_amount_that_is_not_canonical_is_refused_though_it_matches_its_commitment(string amount)
    {
        var server = new Operator(Rounds.Terms);
        server.Bid("acme", amount);

        Assert.Contains("not canonical", Failure(server.Settle()));
    }

    [Fact]
    public void A_bid_below_the_reserve_cannot_have_stood()
    {
        var bundle = Rounds.Bidding().Server.Settle();

        Assert.Contains(
            "below the reserve of 4",
            Failure(
                Operator.Resign(
                    bundle,
                    [bundle.Entries[0].Replace("\"reserve\":\"1\"", "\"reserve\":\"4\""), .. bundle.Entries.Skip(1)]
                )
            )
        );
    }

    [Fact]
    public void A_replaced_bid_is_never_opened()
    {
        var server = new Operator(Rounds.Terms);
        var replaced = server.Bid("acme", "2");
        server.Bid("acme", "3");
        var bundle = server.Settle();

        Assert.Contains(
            "opens no standing bid",
            Failure(bundle with { Openings = [new(1, "2", replaced.Salt!), .. bundle.Openings] })
        );
    }

    [Fact]
    public void A_log_cannot_stop_short_or_borrow_another_rounds_name()
    {
        var bundle = Rounds.Bidding().Server.Settle();

        Assert.Contains("ends at entry 8 (partitioned)", Failure(Operator.Resign(bundle, bundle.Entries.SkipLast(1))));
        Assert.Contains("no entries", Failure(Operator.Resign(bundle, [])));
        Assert.Contains("round 'autumn'", Failure(Operator.Resign(bundle, bundle.Entries, "autumn")));
    }

    private static AuditBundle WithPayment(int place, int payment) =>
        Rounds
            .Bidding()
            .Server.Settle(bendOutcome: honest =>
                honest with
                {
                    Awards =
                    [
                        .. honest.Awards.Select(
                            (award, at) =>
                                at == place ? award with { Payment = payment, Charge = $"{payment}.00" } : award
                        ),
                    ],
                    Revenue = honest.Revenue - honest.Awards[place].Payment + (Exact)payment,
                }
            );

    private static string Failure(AuditBundle bundle, Receipt? receipt = null, bool partial = false) =>
        Assert
            .Throws<VerificationException>(() => BundleVerifier.Verify(bundle, Operator.Key, receipt, partial))
            .Message;
}
