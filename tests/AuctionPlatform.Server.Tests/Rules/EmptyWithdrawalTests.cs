using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using static AuctionPlatform.Server.Tests.Rules.Given;

namespace AuctionPlatform.Server.Tests.Rules;

public sealed class EmptyWithdrawalTests
{
    [Fact]
    public void A_withdrawal_says_exactly_whether_a_bid_stood_and_only_an_empty_one_needs_format_3()
    {
        var plain = new Withdrawn("r", 2, Noon, "acme");
        var empty = plain with { NoBid = true };

        RoundRules.WithdrawEvenIfNone(Round().WithBid("acme"), "acme", Noon).Then(plain);
        RoundRules.WithdrawEvenIfNone(Round().WithBid("bolt"), "acme", Noon).Then(empty);
        RoundRules.WithdrawEvenIfNone(Round(), "acme", Deadline).ThenRefused("round_closed");

        Assert.Equal([1, 3], [EntryFormat.Of(plain), EntryFormat.Of(empty)]);
        Assert.Throws<IllegalHistoryException>(() => Round().WithBid("acme").Evolve(empty));
        Assert.Throws<IllegalHistoryException>(() => Round().WithBid("bolt").Evolve(plain));
        Assert.Throws<IllegalHistoryException>(() => Round().WithBid("bolt").Evolve(plain with { NoBid = false }));
    }

    [Fact]
    public void No_bidder_can_make_a_log_that_a_trustee_of_an_earlier_release_would_refuse_to_open()
    {
        var key = new Trustee("example.org/a", new byte[32]).PublicKey;
        var terms = Given.Terms with { Trustees = new TrusteeTerms(["a"], 1).With([$"{key}"]) };

        RoundRules.WithdrawEvenIfNone(Round(terms.ToTerms()), "acme", Noon).ThenRefused("bid_not_found");
    }
}
