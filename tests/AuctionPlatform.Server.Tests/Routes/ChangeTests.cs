using AuctionPlatform.Audit;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Routes;

/// <summary>What happens to a bid when a request is late, a key is replaced or the round is amended or closed early.</summary>
public sealed class ChangeTests(Platform platform) : IAsyncLifetime
{
    private TestNode _node = null!;
    private TestAccount _acme = null!;
    private string _round = "";

    public async ValueTask InitializeAsync()
    {
        _node = await platform.SharedNodeAsync();
        _acme = await _node.NewBidderAsync();
        _round = (
            await _node.Operator.CreateRoundAsync(
                TestNode.Round(3, 1) with
                {
                    ClosesAt = DateTimeOffset.UtcNow.AddDays(1),
                }
            )
        ).Id;
    }

    public ValueTask DisposeAsync() => default;

    [Fact]
    public async Task A_late_bid_or_withdrawal_does_not_undo_a_newer_bid_while_a_repeat_still_gets_its_receipt()
    {
        await RefusedAsync(404, "bid_not_found", () => _acme.Client.WithdrawIfUnchangedAsync(_round, 0, "withdraw"));
        var correction = await _acme.Client.BidIfUnchangedAsync(_round, 10, 0, "correction");

        await RefusedAsync(409, "bid_changed", () => _acme.Client.BidIfUnchangedAsync(_round, 100, 0));
        await RefusedAsync(409, "bid_changed", () => _acme.Client.WithdrawIfUnchangedAsync(_round, 0, "withdraw"));

        SameJson(correction, await _acme.Client.BidIfUnchangedAsync(_round, 10, 0, "correction"));
        SameJson(correction, await _acme.Client.GetMyBidAsync(_round));
    }

    [Fact]
    public async Task A_new_key_sees_that_a_bid_stands_and_cannot_guess_it_until_settlement_opens_it()
    {
        await _acme.Client.BidAsync(_round, 8, "replaced");
        var receipt = await _acme.Client.BidAsync(_round, 7, "standing");
        var key = (await _node.Operator.RotateKeyAsync(_acme.Id)).Key!;
        var taken = _node.ClientFor(key);

        var shown = await taken.GetMyBidAsync(_round);
        SameJson(receipt with { Amount = null, Salt = null }, shown);
        Assert.Equal(await GuessAsync("standing", 6), await GuessAsync("standing", 7));

        await _node.Operator.CloseAsync(_round);
        SameJson(receipt, await taken.GetMyBidAsync(_round));
        Assert.Equal(await GuessAsync("replaced", 6), await GuessAsync("replaced", 8));
        Assert.Contains((await VerifyAsync(shown)).Checked, line =>
            line.Contains("sealed bid", StringComparison.Ordinal)
        );

        Task<RawReply> GuessAsync(string request, int amount) =>
            _node.SendAsync("POST", $"/v1/rounds/{_round}/bids", key, $$"""{"amount": {{amount}}}""", request);
    }

    [Fact]
    public async Task A_voided_bid_stays_sealed_and_its_bidder_and_its_receipt_are_told()
    {
        var receipt = await _acme.Client.BidAsync(_round, 7.654321m);
        await _node.Operator.AmendAsync(_round, new("A typo.") { Reserve = 1 });

        Assert.True((await _acme.Client.GetRoundAsync(_round)).BidVoided);
        (await _node.SendAsync("GET", $"/v1/rounds/{_round}/bids/mine", _acme.Key)).IsProblem(
            404,
            "bid_not_found",
            "A typo."
        );

        await _node.Operator.CloseAsync(_round);
        var bundle = await _node.Operator.GetAuditBundleAsync(_round);
        Assert.Equal("auction-audit/2", bundle.Format);
        Assert.Empty(bundle.Openings);
        Assert.Contains((await VerifyAsync(receipt)).Checked, line =>
            line.Contains("voided", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_late_copy_of_an_amendment_does_not_undo_a_newer_one()
    {
        await AmendAsync(5, "first");
        await AmendAsync(6, "second");
        await _acme.Client.BidAsync(_round, 7);

        var late = await AmendAsync(5, "first");

        Assert.Equal((200, "6", 1), (late.Status, (string?)late.Json["reserve"], (int?)late.Json["bidCount"]));

        Task<RawReply> AmendAsync(int reserve, string request) =>
            _node.SendAsync(
                "POST",
                $"/v1/rounds/{_round}/amend",
                TestNode.OperatorKey,
                $$"""{"reason": "Why.", "reserve": {{reserve}}}""",
                request
            );
    }

    [Fact]
    public async Task An_early_close_is_told_and_keeps_the_first_format()
    {
        await _node.Operator.CloseAsync(_round);

        Assert.True((await _acme.Client.GetRoundAsync(_round)).ClosedEarly);
        Assert.Equal("auction-audit/1", (await _node.Operator.GetAuditBundleAsync(_round)).Format);
        Assert.StartsWith("Closed early", Assert.Single((await VerifyAsync()).Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_firm_round_cannot_be_closed_early_even_into_a_cancellation()
    {
        var terms = TestNode.Round(1) with { FirmDeadline = true, MinBids = 1 };
        await RefusedAsync(400, "bad_input", () => _node.Operator.CreateRoundAsync(terms));
        var firm = await _node.Operator.CreateRoundAsync(terms with { ClosesAt = DateTimeOffset.UtcNow.AddDays(1) });

        await RefusedAsync(409, "deadline_firm", () => _node.Operator.CloseAsync(firm.Id));

        Assert.Equal(RoundStatus.Cancelled, (await _node.Operator.CancelAsync(firm.Id)).Status);
    }

    private async Task<Verification> VerifyAsync(Domain.Proofs.Receipt? receipt = null) =>
        BundleVerifier.Verify(
            await _node.Operator.GetAuditBundleAsync(_round),
            VerifierKey.Parse(await _node.Operator.GetLogKeyAsync()),
            receipt
        );
}
