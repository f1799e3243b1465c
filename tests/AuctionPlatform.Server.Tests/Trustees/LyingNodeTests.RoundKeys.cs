using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Trustees;

// This part holds rounds with round keys.
public sealed partial class LyingNodeTests
{
    [Fact]
    public async Task Bids_wait_for_every_approval_and_an_amendment_for_a_threshold()
    {
        var (a, b, c) = (_committee.A, _committee.B, _committee.C);
        var id = TestNode.NewId("round");
        var deadline = site.Clock.GetUtcNow().AddHours(1);
        string[] terms =
        [
            "--goods",
            _committee.Files.Write("goods.csv", "id,weight\nlot,100\n"),
            "--closes-at",
            $"{deadline:O}",
        ];
        string[] panel = ["--trustees", $"{a.Id},{b.Id},{c.Id}", "--round-keys"];
        (await Node.RunAsync(["rounds", "create", "--id", id, .. terms, .. panel])).Succeeded();
        var round = await Node.Operator.GetRoundAsync(id);
        Assert.Empty((await Node.ClientFor(a.Key).ListDutiesAsync()).Items);
        Assert.Contains($"approved the terms {round.TermsDigest}", (await _committee.OnceAsync(a)).Succeeded().Output);
        (await _committee.OnceAsync(b)).Succeeded();
        (await BidViaRelayAsync(round)).Failed(1, $"It waits for {c.Id}");
        var envelope = Json(new NewSealedBid(Convert.ToBase64String(new byte[Envelope.LengthFor(3)])));
        (await Node.SendAsync("POST", $"/v1/rounds/{id}/sealed-bids", _acme.Key, envelope)).IsProblem(
            409,
            "awaiting_trustees"
        );
        await AssertListedAsync(RoundStatus.Scheduled);

        (await _committee.OnceAsync(c)).Succeeded();
        await AssertListedAsync(RoundStatus.Open);
        (await BidViaRelayAsync(round, "--terms", round.TermsDigest!)).Succeeded();
        await RefusedAsync(409, "not_amendable", () => Node.Operator.AmendAsync(id, new("Cheaper") { Reserve = 2 }));
        string[] amend = ["rounds", "amend", id, "--closes-at", $"{deadline.AddHours(1):O}", "--reason", "Holiday"];
        Assert.Contains("once 2 of its trustees", (await Node.RunAsync(amend)).Succeeded().Output);
        (await _committee.OnceAsync(a)).Succeeded();
        (await Node.RunAsync(amend)).Succeeded();
        var pending = await Node.Operator.GetRoundAsync(id);
        Assert.Equal((round.ClosesAt, round.TermsDigest), (pending.ClosesAt, pending.TermsDigest));
        Assert.Equal([a.Id], pending.Proposal!.ApprovedBy);

        (await _committee.OnceAsync(b)).Succeeded();
        _committee.PassDeadline();
        Assert.DoesNotContain("released", (await _committee.OnceAsync(c)).Succeeded().Output);
        Assert.Equal("500.00", await SettleAsync(round));
        string[] verify = [.. await VerifyCommandAsync(round), "--receipt", ReceiptFile, "--terms", round.TermsDigest!];
        Assert.Contains("changed closesAt", (await Run.Auction([.. verify, .. _committee.Pins])).Succeeded().Output);
        Assert.Equal("auction-audit/3", (await Node.Operator.GetAuditBundleAsync(id)).Format);

        async Task AssertListedAsync(RoundStatus status)
        {
            var listed = await Node.Operator.FindRoundsAsync(new() { Search = id, Status = status });
            Assert.Equal(Json(await Node.Operator.GetRoundAsync(id)), Json(Assert.Single(listed.Items)));
        }
    }

    [Fact]
    public async Task A_round_that_a_trustee_never_approves_is_cancelled_at_its_deadline()
    {
        var round = await OpenAsync(LotWithRoundKeys());
        (await _committee.OnceAsync(_committee.A)).Succeeded();
        _committee.PassDeadline();

        Assert.Contains($"approval of {_committee.B.Id}", (await Node.Operator.GetRoundAsync(round.Id)).Reason);
        (await _committee.OnceAsync(_committee.A)).Succeeded();
        (await Run.Auction([.. await VerifyCommandAsync(round), .. _committee.Pins])).Succeeded();
    }

    [Fact]
    public async Task No_trustee_can_void_the_shills_that_would_outbid_the_winner()
    {
        var round = await OpenAsync("round keys");
        EnterShillsBesideEachBid(round, 6, 7, 8, 9, 10, 11);
        (await BidViaRelayAsync(round)).Succeeded();
        var entries = (await Node.Operator.GetEventsAsync(round.Id)).Items.Select(logged =>
            EntryText.Read(logged.Entry)
        );
        BidPlaced[] above = [.. entries.OfType<BidPlaced>().TakeLast(2)];
        int[] complaints = [.. above.Select(bid => bid.Index)];
        _committee.PassDeadline();
        var dishonest = Node.ClientFor(_committee.A.Key);
        var closed = ClosedRound.Verify(
            await dishonest.GetClosingAsync(round.Id),
            VerifierKey.Parse(_committee.LogKey)
        );
        Release release;
        using (var folder = Cli.TrusteeFolder.Open(_committee.A.Folder))
        {
            release = folder.Trustee.Release(closed, null, site.Clock.GetUtcNow());
        }

        Release[] crooked = [release with { Complaints = complaints }, release with { Shares = [above[0].Commitment] }];
        foreach (var answer in crooked)
        {
            await RefusedAsync(422, "bad_answer", () => dishonest.ReleaseAsync(round.Id, answer));
        }

        (await OnceViaRelayAsync(_committee.B)).Succeeded();
        await _committee.SeeThroughAsync(round.Id, _committee.A);
        var awards = (await Node.Operator.GetOutcomeAsync(round.Id)).Awards;
        Assert.Equal((above[1].Bidder, "1000.00"), (awards[0].Bidder, awards[0].Charge));
        Assert.Equal("0.00", awards.Single(award => award.Bidder == _acme.Id).Charge);
        (await VerifyViaRelayAsync(round, "--receipt", ReceiptFile)).Succeeded();

        // A node that lies takes the complaints all the same, and signs a log in which they void those shills.
        var voided = await new Forger(Node).OpeningAsync(round.Id, unsealed =>
            unsealed with
            {
                Releases = [unsealed.Releases[0] with { Complaints = complaints }, unsealed.Releases[1]],
                VoidBids = [.. above.Select(bid => new VoidBid(bid.Index, bid.Bidder, VoidReason.Unopened))],
            }
        );
        _relay.On("GET", "/audit", Relay.Ok(voided));
        _relay.On("GET", "/bundle", Relay.Ok(voided));
        (await VerifyViaRelayAsync(round, "--receipt", ReceiptFile)).Failed(1, "round keys has no complaints");
        (await OnceViaRelayAsync(_committee.B)).Failed(1, "Refused to confirm", "round keys has no complaints");
    }

    [Fact]
    public async Task A_void_shill_cancels_nothing_and_a_bidders_copy_has_no_round_key()
    {
        var round = await ApprovedAsync(LotWithRoundKeys() with { MinBids = 4 });
        var (cheap, junk) = (await Node.NewBidderAsync("shill"), await Node.NewBidderAsync("shill"));
        await _acme.Client.BidAsync(round.Id, 9.37m);
        await _committee.BidRawAsync(cheap, round.Id, 0.5m);
        await _committee.BidRawAsync(junk, round.Id, 9, spoil: bytes => bytes[^40] ^= 1);

        Assert.Equal("500.00", await SettleAsync(round));

        var notes = string.Join('\n', (await _committee.VerifyAsync(Node.Operator, round.Id)).Notes);
        Assert.Contains("Only 2 bids were valid", notes);
        Assert.Contains("its envelope is malformed", notes);
        Assert.Empty((await junk.Client.GetAuditBundleAsync(round.Id)).VoidBids!);
    }

    [Fact]
    public async Task A_trustee_approves_one_version_of_an_id_and_a_bidder_seals_to_no_other()
    {
        var round = await OpenAsync("round keys");
        var forger = new Forger(Node);
        var sooner = await forger.TermsAsync(round.Id, terms =>
            terms with
            {
                ClosesAt = terms.ClosesAt!.Value.AddMinutes(-1),
            }
        );
        _relay.On("GET", "/terms", Relay.Ok(sooner));
        _relay.On("GET", "/duties", Relay.Ok(new Domain.Page<Duty>([new(round.Id, DutyKind.Approve)], null)));
        (await OnceViaRelayAsync(_committee.A)).Failed(1, "has approved other terms");

        var approvals = (await Node.Operator.GetEventsAsync(round.Id)).Items.Skip(1).Select(logged => logged.Entry);
        _relay.On("GET", "/terms", Relay.Ok(forger.Terms(round.Id, [sooner.Entries[0].Entry, .. approvals])));
        (await BidViaRelayAsync(round)).Failed(1, "did not sign its approval");

        Assert.DoesNotContain(_relay.Drain(), passed =>
            passed.Asked.Is("POST", "/approval") || passed.Asked.Is("POST", "bids")
        );
    }

    [Fact]
    public async Task A_trustee_releases_nothing_before_a_deadline_that_it_approved_nor_once_the_round_is_cancelled()
    {
        var (a, c) = (_committee.A, _committee.C);
        var round = await OpenAsync("round keys");
        await _acme.Client.BidAsync(round.Id, 9.37m);
        string[] before = [.. (await Node.Operator.GetEventsAsync(round.Id)).Items.Select(logged => logged.Entry)];
        await Node.Operator.AmendAsync(round.Id, new("Later") { ClosesAt = round.ClosesAt!.Value.AddHours(1) });
        (await _committee.OnceAsync(a)).Succeeded();
        (await _committee.OnceAsync(_committee.B)).Succeeded();
        _committee.PassDeadline();

        string[] fork =
        [
            .. before,
            EntryText.Write(new Closed(round.Id, before.Length, round.ClosesAt.Value, "deadline")),
        ];
        _relay.On("GET", "/closing", Relay.Ok(new Closing(fork, new Forger(Node).Sign(round.Id, fork), [])));
        _relay.On("GET", "/duties", Relay.Ok(new Domain.Page<Duty>([new(round.Id, DutyKind.Release)], null)));
        (await OnceViaRelayAsync(a)).Failed(1, "releases nothing before it");
        Assert.NotEmpty(Directory.GetFiles(Path.Combine(a.Folder, "evidence")));
        await Node.Operator.CancelAsync(round.Id);
        (await OnceViaRelayAsync(c)).Failed(1, "The ledger already has it as cancelled");

        Assert.DoesNotContain(_relay.Drain(), passed => passed.Asked.Is("POST", "/release"));
    }

    [Fact]
    public async Task A_trustee_that_alone_approved_a_later_deadline_waits_for_it_and_accuses_nobody()
    {
        var a = _committee.A;
        var round = await OpenAsync("round keys");
        await _acme.Client.BidAsync(round.Id, 9.37m);
        await Node.Operator.AmendAsync(round.Id, new("Later") { ClosesAt = round.ClosesAt!.Value.AddHours(1) });
        (await _committee.OnceAsync(a)).Succeeded();
        _committee.PassDeadline();
        await Wait.UntilAsync("it has closed", async () =>
            (await Node.Operator.GetTrusteeProgressAsync(round.Id)).Status == RoundStatus.Closed
        );

        (await _committee.OnceAsync(a)).Failed(1, "releases nothing before it");

        Assert.Empty(Directory.GetFiles(Path.Combine(a.Folder, "evidence")));
        Assert.Empty((await Node.Operator.GetTrusteeProgressAsync(round.Id)).Released);
        _committee.PassDeadline();
        await _committee.SeeThroughAsync(round.Id, a, _committee.B);
    }

    [Fact]
    public async Task With_any_one_field_changed_a_trustee_approves_only_the_honest_terms()
    {
        await OpenAsync(LotWithRoundKeys());

        await HoldsForTrusteeAsync(_committee.A);
    }

    private NewRound LotWithRoundKeys() => Lot() with { Trustees = Lot().Trustees! with { RoundKeys = true } };

    private async Task<RoundView> ApprovedAsync(NewRound terms)
    {
        var round = await OpenAsync(terms);
        foreach (var member in new[] { _committee.A, _committee.B, _committee.C })
        {
            (await _committee.OnceAsync(member)).Succeeded();
        }

        return round;
    }
}
