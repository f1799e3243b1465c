using System.Text.Json.Nodes;
using AuctionPlatform.Audit;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Client;
using AuctionPlatform.Domain.Rounds;
using AuctionPlatform.Domain.Trustees;
using AuctionPlatform.Server.Tests.Ledger;
using AuctionPlatform.Server.Tests.Support;
using static AuctionPlatform.Server.Tests.Support.Asserts;

namespace AuctionPlatform.Server.Tests.Trustees;

/// <summary>One lot of 100 units, for which acme bids 9.37 and bolt 5, so that the honest price is 500.</summary>
public sealed partial class LyingNodeTests(JumpingNode site) : IClassFixture<JumpingNode>, IAsyncLifetime
{
    private Committee _committee = null!;
    private Relay _relay = null!;
    private TestAccount _acme = null!;
    private TestAccount _bolt = null!;

    private TestNode Node => site.Node;

    private string ReceiptFile => _committee.Files.PathOf("receipt.json");

    public async ValueTask InitializeAsync()
    {
        _committee = await Committee.FormAsync(Node, site.Clock);
        _relay = await Relay.StartAsync(Node);
        _acme = await Node.NewBidderAsync("acme");
        _bolt = await Node.NewBidderAsync("bolt");
    }

    public async ValueTask DisposeAsync()
    {
        await _relay.DisposeAsync();
        _committee.Dispose();
    }

    [Fact]
    public async Task An_envelope_that_the_node_keeps_opens_under_no_other_name()
    {
        var round = await OpenAsync(Lot());
        var shill = await Node.NewBidderAsync("shill");
        _relay.Edit("GET", "/sealing", terms => terms["bidder"] = shill.Id);
        _relay.On("POST", "/sealed-bids", Relay.Failure());

        var typed = new AuctionClient(_relay.Url, _acme.Key);
        var refusal = await Assert.ThrowsAsync<VerificationException>(() => typed.BidAsync(round.Id, 9.37m));
        Assert.Contains($"calls you '{shill.Id}'", refusal.Message);
        (await BidViaRelayAsync(round)).Failed(1, "500");
        var kept = Assert.Single(_relay.Drain(), passed => passed.Asked.Method == "POST").Asked;
        Assert.Equal(201, (await _relay.PassAsync(kept with { Key = shill.Key })).Status);
        await _acme.Client.BidAsync(round.Id, 9.37m);

        Assert.Equal("500.00", await SettleAsync(round));
    }

    [Fact]
    public async Task Terms_with_fewer_trustees_are_refused_or_warned_of_before_anything_is_sent()
    {
        var round = await OpenAsync(Lot());
        var alone = new TrusteeTerms([_committee.A.Id], 1).With([_committee.A.PublicKey]);
        var copy = await new Forger(Node).TermsAsync(round.Id, terms =>
            terms with
            {
                Trustees = alone,
                ClosesAt = terms.ClosesAt!.Value.AddMinutes(-1),
            }
        );
        _relay.On("GET", "/terms", Relay.Ok(copy));
        _relay.On("POST", "/sealed-bids", Relay.Failure());

        var copied = round.TermsDigest!.ToUpperInvariant().Replace('-', ' ');
        (await BidViaRelayAsync(round, "--terms", copied)).Failed(1, "was not sent", $"not {round.TermsDigest}");
        (await BidViaRelayAsync(round, "--threshold", "2")).Failed(1, "was not sent", "threshold of 1, not 2");
        Assert.DoesNotContain(_relay.Drain(), passed => passed.Asked.Method == "POST");

        var warned = await BidViaRelayAsync(round, _committee.Pins);
        warned.Failed(1, "names only 1 of the 3 trustees");
        Assert.Contains("any 1 of these trustees", warned.Output);
    }

    [Fact]
    public async Task A_round_with_trustees_that_is_passed_off_as_plain_gets_no_amount_from_one_who_knows_better()
    {
        var round = await OpenAsync(Lot());
        var plain = await new Forger(Node).TermsAsync(round.Id, terms => terms with { Trustees = null });
        _relay.On("GET", "/terms", Relay.Ok(plain));
        (await BidViaRelayAsync(round, "--threshold", "2")).Failed(1, "has no trustees");

        _relay.On("GET", "/terms", await Node.SendAsync("GET", "/v1/no-such-route", _acme.Key));
        _relay.On("GET", "/sealing", Relay.Ok(new SealingTerms(_acme.Id)));
        (await BidViaRelayAsync(round, "--terms", round.TermsDigest!)).Failed(1, "signs no terms");

        Assert.DoesNotContain(_relay.Drain(), passed => passed.Asked.Method == "POST");
    }

    [Fact]
    public async Task What_a_bid_could_cost_follows_from_the_log_that_it_entered()
    {
        var round = await OpenAsync(Lot(units: 1000) with { Trustees = null });
        _relay.Edit("GET", round.Id, shown => shown["goods"]![0]!["weight"] = "100");

        Assert.Matches("owe at most 9,?370", (await BidViaRelayAsync(round)).Succeeded().Output);
        (await _committee.AsAsync(_acme.Key, ["rounds", "show", round.Id, .. _relay.Via])).Failed(1, "other terms");

        var smaller = await new Forger(Node).TermsAsync(round.Id, terms => terms with { Goods = [new("g1", 100)] });
        _relay.On("GET", "/terms", asked =>
            asked.Query is "" ? Task.FromResult(Relay.Ok(smaller)) : _relay.PassAsync(asked)
        );
        (await BidViaRelayAsync(round, "--seen", "9")).Failed(1, "entered the bid in a log with other terms");
        Assert.Equal(2, AuditFiles.ReadReceipt(File.ReadAllBytes(ReceiptFile)).Index);
    }

    [Fact]
    public async Task A_hidden_amendment_fails_the_digest_that_the_bid_was_placed_on()
    {
        var round = await OpenAsync(Lot() with { Trustees = null, ClosesAt = null });
        var amended = await Node.Operator.AmendAsync(round.Id, new("More") { Goods = [new("g1", 1000)] });
        string[] notice = ["--terms", round.TermsDigest!];
        (await BidViaRelayAsync(round, notice)).Failed(1, "until they were amended: goods");

        _relay.Edit("GET", "/terms", terms => terms["entries"]!.AsArray().RemoveAt(1));
        (await BidViaRelayAsync(round, notice)).Succeeded();
        await Node.Operator.CloseAsync(round.Id);

        string[] verify = [.. await VerifyCommandAsync(round), "--receipt", ReceiptFile];
        (await Run.Auction([.. verify, .. notice])).Failed(1, "until they were amended: goods");
        (await Run.Auction([.. verify, "--terms", amended.TermsDigest!])).Succeeded();
        var listed = await Node.Operator.FindRoundsAsync(new() { Search = round.Id });
        Assert.Equal(amended.TermsDigest, Assert.Single(listed.Items).TermsDigest);
    }

    [Fact]
    public async Task An_audit_names_and_counts_a_round_that_was_cancelled_after_its_bids_were_opened()
    {
        var start = site.Clock.GetUtcNow();
        var round = await OpenAsync(Lot() with { MinBids = 3 });
        EnterShillsBesideEachBid(round, 0.5m);
        (await BidViaRelayAsync(round)).Succeeded();
        await _bolt.Client.BidAsync(round.Id, 5);
        _committee.PassDeadline();
        (await OnceViaRelayAsync(_committee.A)).Succeeded();
        await _committee.SeeThroughAsync(round.Id, _committee.B);
        _relay.Edit("GET", round.Id, shown => shown["reason"] = "Too few bidders took part.");

        var told = (await OnceViaRelayAsync(_committee.A)).Succeeded();
        string[] audit = ["audit", "--log-key", _committee.LogKey, "--from", $"{start:O}", .. _relay.Via];
        var audited = (await _committee.AsAsync(TestNode.OperatorKey, audit)).Succeeded();

        Assert.Contains("It was cancelled after its bids were opened", told.Output);
        Assert.Contains($"Note on round/{round.Id}: The trustees did open the bids", audited.Output);
        Assert.Contains("1 round after the bids could be opened", audited.Output);
    }

    [Fact]
    public async Task A_trustee_records_a_closing_before_it_sends_a_share_and_confirms_no_ending_outside_the_ledger()
    {
        var (round, a) = (await OpenAsync(Lot()), _committee.A);
        var other = await SellPlainlyAsync(second: 5);
        await _acme.Client.BidAsync(round.Id, 9.37m);
        _committee.PassDeadline();
        var recordsAtRelease = 0;
        _relay.On("POST", "/release", asked =>
        {
            recordsAtRelease = Directory.GetFiles(Path.Combine(a.Folder, "unfinished")).Length;
            return _relay.PassAsync(asked);
        });
        (await OnceViaRelayAsync(a)).Succeeded();
        await _committee.SeeThroughAsync(round.Id, _committee.B);

        _relay.On("GET", "/proof", await Node.SendAsync("GET", $"/v1/rounds/{other.Id}/proof", _acme.Key));
        (await OnceViaRelayAsync(a)).Failed(1, "The ledger does not hold this ending");

        Assert.Equal(1, recordsAtRelease);
        Assert.Equal([_committee.B.Id], (await Node.Operator.GetTrusteeProgressAsync(round.Id)).Confirmed);
    }

    [Fact]
    public async Task A_trustee_learns_from_the_ledger_and_its_own_clock_that_its_release_was_kept()
    {
        var round = await OpenAsync(Lot());
        await _acme.Client.BidAsync(round.Id, 9.37m);
        _committee.PassDeadline();
        var (a, b) = (_committee.A, _committee.B);
        var waiting = Relay.Ok(new TrusteeProgress(RoundStatus.Closed, [a.Id], [], [b.Id], []));
        _relay.On("POST", "/release", waiting);
        _relay.On("GET", "/trustees", waiting);
        (await OnceViaRelayAsync(a)).Succeeded();
        (await OnceViaRelayAsync(b)).Succeeded();
        var frozen = await Node.SendAsync("GET", "/v1/ledger/checkpoint", null);

        site.Clock.Jump(TimeSpan.FromDays(7));
        await Testing.Wait.UntilAsync("it has timed out", async () =>
            (await Node.Operator.GetRoundAsync(round.Id)).Status == RoundStatus.Cancelled
        );

        (await OnceViaRelayAsync(a)).Failed(1, "the ledger has it as cancelled", "may have read its bids");
        _relay.On("GET", "/ledger/checkpoint", frozen);
        (await OnceViaRelayAsync(b)).Failed(1, "has not ended in time");
        var verified = (await Run.Auction(await VerifyCommandAsync(round))).Succeeded().Output;
        Assert.Contains("it may have read the bids", verified);
    }

    [Fact]
    public async Task A_receipt_is_checked_as_it_arrives_and_later_with_no_bundle()
    {
        var round = await OpenAsync(Lot());
        (await BidViaRelayAsync(round, "--log-key", _committee.LogKey)).Succeeded();
        var saved = File.ReadAllText(ReceiptFile);
        string[] verify = ["verify", "--receipt", ReceiptFile, "--key", _committee.LogKey];
        Assert.Contains("signed the bid of 9.37", (await Run.Auction(verify)).Succeeded().Output);

        var stranger = new LogSigner("example.org/other", new byte[32]).VerifierKey;
        (await BidViaRelayAsync(round, "--log-key", stranger)).Failed(1, "no signature by the key");
        _relay.Edit("POST", "/sealed-bids", receipt => receipt["checkpoint"] = "junk");
        (await BidViaRelayAsync(round)).Failed(1, "receipt proves nothing", "not a signed note");
        Assert.Equal(saved, File.ReadAllText(ReceiptFile));

        File.WriteAllText(ReceiptFile, saved.Replace("9.37", "9.38", StringComparison.Ordinal));
        (await Run.Auction(verify)).Failed(1, "does not match its commitment");
    }

    [Fact]
    public async Task A_replaced_envelope_that_is_entered_again_costs_the_bidder_no_evidence()
    {
        var round = await OpenAsync(Lot());
        (await BidViaRelayAsync(round)).Succeeded();
        var first = Assert.Single(_relay.Drain(), passed => passed.Asked.Method == "POST").Asked;
        (await _committee.AsAsync(_acme.Key, "bid", round.Id, "4", "--receipt", ReceiptFile)).Succeeded();
        await _relay.PassAsync(first with { Query = "", Once = null });

        var shown = await _committee.AsAsync(_acme.Key, "bid", round.Id, "--show", "--receipt", ReceiptFile);

        Assert.Contains("A later entry, 3, stands than entry 2", shown.Succeeded().Error);
        var kept = _committee.Files.PathOf($"receipt.{round.Id}-2.json");
        Assert.Contains(kept, shown.Output);
        await SettleAsync(round);
        var verify = await VerifyCommandAsync(round);
        (await Run.Auction([.. verify, "--receipt", kept])).Failed(1, "The log has a later entry");
        Assert.Contains("has the envelope of an earlier one", (await Run.Auction(verify)).Succeeded().Output);
    }

    [Fact]
    public async Task Only_one_of_two_histories_is_cosigned()
    {
        string[] period = ["--from", $"{site.Clock.GetUtcNow():O}"];
        var (round, dearer) = (await SellPlainlyAsync(second: 5), await SellPlainlyAsync(second: 9));
        string[] cosigned = [.. _committee.Pins, "--cosigned", "2"];
        string[] audit = ["audit", "--log-key", _committee.LogKey, .. period, .. cosigned];
        (await _committee.OnceAsync(_committee.A)).Succeeded();
        var early = await Node.RunAsync(audit);
        early.Failed(1, "1 fault");
        Assert.Contains("Only 1 of the 2 trustees", early.Output);

        // The two cosign at different sizes, and the ledger grows on.
        await Node.NewBidderAsync();
        (await _committee.OnceAsync(_committee.B)).Succeeded();
        await Node.NewBidderAsync();
        (await Node.RunAsync(audit)).Succeeded();
        var honest = (await VerifyViaRelayAsync(round, cosigned)).Succeeded();
        Assert.Contains("cosigned by example.org/guild", honest.Output);

        // The bidder is shown a dearer history with a ledger of its own, and the real ledger's cosignatures.
        var other = await new Forger(Node).HistoryAsync(dearer.Id, posingAs: round.Id);
        _relay.On("GET", $"{round.Id}/audit", Relay.Ok(other.Bundle));
        _relay.On("GET", $"{round.Id}/proof", Relay.Ok(other.Proof));
        Assert.Contains("900.00", File.ReadAllText(await ExportViaRelayAsync(round)));
        (await VerifyViaRelayAsync(round, cosigned)).Failed(1, "of the 2 trustees");

        var borrowed = JsonNode.Parse(Json(other.Proof))!;
        var proof = await _committee.AsAsync(_acme.Key, "ledger", "proof", round.Id);
        borrowed["cosigned"] = proof.Json["cosigned"]!.DeepClone();
        string[] verify = ["verify", await ExportViaRelayAsync(round), "--key", _committee.LogKey];
        verify = [.. verify, "--proof", _committee.Files.Write("proof", borrowed.ToJsonString())];
        (await Run.Auction(verify)).Succeeded();
        (await Run.Auction([.. verify, .. cosigned])).Failed(1, "Only 0 of the 2 trustees", "another history");
    }

    private NewRound Lot(decimal units = 100) => _committee.Terms() with { Goods = [new("g1", units)] };

    private Task<RoundView> OpenAsync(NewRound terms) => Node.Operator.CreateRoundAsync(terms);

    private Task<Run> BidViaRelayAsync(RoundView round, params string[] flags) =>
        _committee.AsAsync(_acme.Key, ["bid", round.Id, "9.37", "--receipt", ReceiptFile, .. _relay.Via, .. flags]);

    /// <summary>From now on, the relay enters new bidders at these amounts whenever a bid passes it.</summary>
    private void EnterShillsBesideEachBid(RoundView round, params decimal[] amounts) =>
        _relay.On("POST", "/sealed-bids", async asked =>
        {
            var reply = await _relay.PassAsync(asked);
            foreach (var amount in amounts)
            {
                await _committee.BidRawAsync(await Node.NewBidderAsync("shill"), round.Id, amount);
            }

            return reply;
        });

    private async Task<string> ExportViaRelayAsync(RoundView round)
    {
        var bundle = _committee.Files.PathOf("copy.json");
        (
            await _committee.AsAsync(_acme.Key, ["rounds", "export", round.Id, "--output", bundle, .. _relay.Via])
        ).Succeeded();
        return bundle;
    }

    /// <summary>What acme's check makes of the bundle and the proof that the relay gives it.</summary>
    private async Task<Run> VerifyViaRelayAsync(RoundView round, params string[] flags)
    {
        var bundle = await ExportViaRelayAsync(round);
        var proof = (await _committee.AsAsync(_acme.Key, ["ledger", "proof", round.Id, .. _relay.Via])).Succeeded();
        string[] evidence = ["--partial", "--proof", _committee.Files.Write("proof", proof.Output)];
        return await Run.Auction(["verify", bundle, "--key", _committee.LogKey, .. evidence, .. flags]);
    }

    private Task<Run> OnceViaRelayAsync(Member member) =>
        _committee.AsAsync(
            member.Key,
            ["trustee", "run", "--data", member.Folder, "--log-key", _committee.LogKey, "--once", .. _relay.Via]
        );

    /// <summary>Lets bolt bid and two trustees open the round, and gives what its winner is charged.</summary>
    private async Task<string?> SettleAsync(RoundView round)
    {
        await _bolt.Client.BidAsync(round.Id, 5);
        _committee.PassDeadline();
        await _committee.SeeThroughAsync(round.Id, _committee.A, _committee.B);
        return (await Node.Operator.GetOutcomeAsync(round.Id)).Awards[0].Charge;
    }

    private async Task<RoundView> SellPlainlyAsync(int second)
    {
        var round = await OpenAsync(TestNode.Round(100));
        await _acme.Client.BidAsync(round.Id, 9.37m);
        await _bolt.Client.BidAsync(round.Id, second);
        await Node.Operator.CloseAsync(round.Id);
        return round;
    }

    private async Task<string[]> VerifyCommandAsync(RoundView round)
    {
        var bundle = _committee.Files.Write("bundle.json", Json(await Node.Operator.GetAuditBundleAsync(round.Id)));
        return ["verify", bundle, "--key", _committee.LogKey];
    }
}
