using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Webhooks;
using AuctionPlatform.Mechanisms;
using static AuctionPlatform.Server.Tests.Rules.Given;

namespace AuctionPlatform.Server.Tests.Rules;

public sealed class RoundRulesTests
{
    private static readonly DateTimeOffset LastMoment = Deadline.AddTicks(-1);
    private static readonly RoundTerms Invited = Given.Terms with { Roster = [new("acme")] };
    private static readonly RoundTerms Firm = Given.Terms with { FirmDeadline = true };

    [Fact]
    public void A_round_opens_only_before_its_deadline()
    {
        RoundRules
            .Open("r", Given.Terms, BidSource.Bidders, LastMoment)
            .Then(new("r", 0, LastMoment, Given.Terms, 1, BidSource.Bidders));
        RoundRules.Open("r", Given.Terms, BidSource.Bidders, Deadline).ThenRefused("deadline_passed");
    }

    [Fact]
    public void A_bid_at_the_reserve_stands_and_one_under_it_does_not()
    {
        Round().WhenBid("acme", 2, Noon).Then(new("r", 1, Noon, "acme", Sealed));
        Round().WhenBid("acme", 1.99m, Noon).ThenRefused("misses_reserve");
    }

    [Fact]
    public void In_procurement_the_reserve_is_a_ceiling() =>
        Round(Given.Terms with { Direction = Direction.Procurement })
            .WhenBid("acme", 2.01m, Noon)
            .ThenRefused("misses_reserve");

    [Fact]
    public void A_bid_stands_from_the_opening_until_just_before_the_deadline()
    {
        var opensAt = Noon.AddMinutes(1);
        var round = Round(Given.Terms with { OpensAt = opensAt });

        round.WhenBid("acme", 5, opensAt.AddTicks(-1)).ThenRefused("round_not_open");
        round.WhenBid("acme", 5, opensAt).Then(new("r", 1, opensAt, "acme", Sealed));
        round.WhenBid("acme", 5, LastMoment).Then(new("r", 1, LastMoment, "acme", Sealed));
        round.WhenBid("acme", 5, Deadline).ThenRefused("round_closed");
    }

    [Fact]
    public void An_entrys_time_never_runs_backwards() =>
        Round().WhenBid("acme", 5, Noon.AddMinutes(-5)).Then(new("r", 1, Noon, "acme", Sealed));

    [Fact]
    public void A_bidder_off_the_roster_learns_nothing_even_of_a_cancellation() =>
        Round(Invited).Cancelled().WhenBid("bolt", 5, Noon).ThenRefused("round_not_found");

    [Fact]
    public void An_ended_round_takes_nothing()
    {
        foreach (
            var (round, code) in new[]
            {
                (Round().WithBid("acme").Closed(), "round_closed"),
                (Round().WithBid("acme").Cancelled(), "round_cancelled"),
            }
        )
        {
            round.WhenBid("acme", 5, Noon).ThenRefused(code);
            RoundRules.Withdraw(round, "acme", Noon).ThenRefused(code);
            RoundRules.Cancel(round, "Again.", Noon).ThenRefused(code);
            RoundRules.Amend(round, new("Late.") { Title = "T" }, Noon).ThenRefused(code);
        }
    }

    [Fact]
    public void A_bidder_has_a_limit_of_entries_which_leaves_others_free()
    {
        var round = Enumerable
            .Range(0, Limits.EntriesPerBidder)
            .Aggregate(Round(), (before, _) => before.WithBid("acme"));

        round.WhenBid("acme", 5, Noon).ThenRefused("too_many_bids");
        round.WhenBid("bolt", 5, Noon).Then(new("r", 1001, Noon, "bolt", Sealed));
    }

    [Fact]
    public void A_full_round_takes_no_new_bidder_but_lets_its_own_bid_again()
    {
        var round = Enumerable
            .Range(0, Limits.BiddersPerRound)
            .Aggregate(Round(), (before, n) => before.WithBid($"b{n}"));

        round.WhenBid("acme", 5, Noon).ThenRefused("round_full");
        round.WhenBid("b0", 5, Noon).Then(new("r", 100_001, Noon, "b0", Sealed));
    }

    [Fact]
    public void Only_a_standing_bid_is_withdrawn()
    {
        RoundRules.Withdraw(Round().WithBid("acme"), "acme", Noon).Then(new("r", 2, Noon, "acme"));
        RoundRules.Withdraw(Round().WithBid("bolt"), "acme", Noon).ThenRefused("bid_not_found");
        RoundRules.Withdraw(Round().WithBid("acme").WithWithdrawal("acme"), "acme", Noon).ThenRefused("bid_not_found");
    }

    [Theory]
    [InlineData(0, "bid_changed")]
    [InlineData(1, "bid_changed")]
    [InlineData(2, null)]
    public void A_request_must_have_seen_its_bidders_latest_entry_but_no_rivals(int seen, string? code)
    {
        var round = Round().WithBid("acme").WithWithdrawal("acme").WithBid("bolt");

        Assert.Equal(code, RoundRules.RefuseIfChanged(round, "acme", seen)?.Code);
    }

    [Fact]
    public void A_request_must_have_seen_an_amendment_only_if_it_changed_what_is_bid_on()
    {
        var round = Round().WithAmendment(new("Typo.") { Reserve = 3 }).WithAmendment(new("Name.") { Title = "T" });

        Assert.Equal("bid_changed", RoundRules.RefuseIfChanged(round, "acme", 0)?.Code);
        Assert.Null(RoundRules.RefuseIfChanged(round, "acme", 1));
    }

    [Fact]
    public void A_close_says_why()
    {
        var instant = Round(Given.Terms with { ClosesAt = null }, BidSource.Operator);

        Assert.Equal(new Closed("r", 1, LastMoment, "operator"), RoundRules.Close(Round(), LastMoment));
        Assert.Equal(new Closed("r", 1, Deadline, "deadline"), RoundRules.Close(Round(), Deadline));
        Assert.Equal(new Closed("r", 1, Noon, "instant"), RoundRules.Close(instant, Noon));
    }

    [Fact]
    public void Closing_with_too_few_bids_cancels()
    {
        var round = Round(Given.Terms with { MinBids = 2 }).WithBid("acme").WithBid("acme");

        Assert.IsType<Cancelled>(RoundRules.Close(round, Noon));
        Assert.IsType<Closed>(RoundRules.Close(round.WithBid("bolt"), Noon));
    }

    [Fact]
    public void A_round_is_cancelled_only_before_its_deadline()
    {
        RoundRules.Cancel(Round(), "Why.", LastMoment).Then(new("r", 1, LastMoment, "Why."));
        RoundRules.Cancel(Round(), "Why.", Deadline).ThenRefused("round_closed");
    }

    [Fact]
    public void A_firm_deadline_forbids_an_early_close_to_the_server_and_in_a_log_but_allows_a_cancellation()
    {
        Assert.Equal("deadline_firm", RoundRules.RefuseClose(Round(Firm), LastMoment)?.Code);
        Assert.Null(RoundRules.RefuseClose(Round(Firm), Deadline));
        Assert.Null(RoundRules.RefuseClose(Round(), Noon));
        Assert.Throws<IllegalHistoryException>(() => Round(Firm).Closed());
        Assert.Equal(RoundStatus.Cancelled, Round(Firm).Cancelled().Phase);
    }

    [Fact]
    public void An_amendment_records_only_what_changes_so_restating_the_goods_voids_nothing()
    {
        var round = Round(Invited).WithBid("acme");
        var request = new Amendment("Why.")
        {
            Goods = [new("top", 3.0m), new("side", 1)],
            Reserve = 2,
            ClosesAt = Deadline,
            Invite = [new("acme"), new("bolt")],
        };

        RoundRules.Amend(round, request, Noon).Then(new("r", 2, Noon, "Why.", Invite: [new("bolt")]));
        Assert.Equal(1, round.WithAmendment(request).BidCount);
        Assert.True(round.Admits("bolt"));
        Assert.True(RoundRules.RepeatsAmendment(round, request));
    }

    [Fact]
    public void Amendments_made_while_the_clock_stands_still_reach_a_webhook_under_different_ids()
    {
        var round = Round().WithAmendment(new("One.") { Title = "A" }).WithAmendment(new("Two.") { Title = "B" });
        var news = round.Amendments.Select(amendment => new FeedItem(0, "round.amended", round.Id, amendment.At));

        Assert.Equal([Noon, Noon.AddMicroseconds(1)], round.Amendments.Select(amendment => amendment.At));
        Assert.Distinct(news.Select(item => WebhookEvent.Of(item, "log").Id));
    }

    public static TheoryData<string, string> BadAmendments =>
        new()
        {
            { """{"reason": "r"}""", "bad_input" },
            { """{"reason": "r", "closesAt": "2030-01-01T12:59:59Z"}""", "deadline_earlier" },
            { """{"reason": "r", "goods": []}""", "bad_input" },
            { """{"reason": "r", "goods": [{"id": "a", "weight": 1}, {"id": "a", "weight": 2}]}""", "bad_input" },
            { """{"reason": "r", "reserve": -1}""", "bad_input" },
            { """{"reason": "r", "invite": [{"bidder": "acme", "quality": 2}]}""", "bad_input" },
            { """{"reason": " ", "title": "t"}""", "bad_input" },
        };

    [Theory]
    [MemberData(nameof(BadAmendments))]
    public void An_amendment_must_leave_good_terms_and_no_earlier_deadline(string json, string code) =>
        RoundRules
            .Amend(Round(Invited), AuctionJson.Read<Amendment>(System.Text.Encoding.UTF8.GetBytes(json)), Noon)
            .ThenRefused(code);

    [Fact]
    public void An_invitation_cannot_shut_out_the_bidders_of_a_round_that_is_open_to_all() =>
        RoundRules.Amend(Round(), new("Why.") { Invite = [new("acme")] }, Noon).ThenRefused("no_roster");

    [Fact]
    public void A_deadline_that_has_passed_cannot_be_moved_by_the_server_or_in_a_log()
    {
        var later = Deadline.AddHours(1);

        RoundRules.Amend(Round(), new("Why.") { ClosesAt = later }, Deadline).ThenRefused("round_closed");
        Assert.Throws<IllegalHistoryException>(() => Round().Evolve(new Amended("r", 1, Deadline, "Why.", later)));
        Assert.Throws<IllegalHistoryException>(() => Round().Evolve(new Amended("r", 1, Noon, "Why.", LastMoment)));
    }

    [Fact]
    public void A_round_has_a_limit_of_amendments()
    {
        var round = Enumerable
            .Range(0, RoundLimits.Amendments)
            .Aggregate(Round(), (before, n) => before.WithAmendment(new("Why.") { Title = $"{n}" }));

        RoundRules.Amend(round, new("Why.") { Title = "More" }, Noon).ThenRefused("not_amendable");
    }

    [Fact]
    public void No_operator_is_the_author_of_a_bid() =>
        Assert.Throws<IllegalHistoryException>(() =>
            Round().Evolve(new BidPlaced("r", 1, Noon, "acme", Sealed) { By = "clerk" })
        );
}
